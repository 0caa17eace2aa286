using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Learner.Inference;
using OnlineBci.Learner.Storage;
using OnlineBci.Learner.Tangent;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Baselines;

/// <summary>
/// The usual offline decoder, one for each person and nothing shared: filter-bank covariances in the tangent space at the person's
/// mean, and logistic regression. It is fitted anew when there is time, and whenever their trials have grown by half.
/// </summary>
internal sealed class TangentLearner(int classes, int seed) : ILearner
{
    private const double Shrinkage = 0.02;
    private const int MaxTrials = 1000;
    private const int Passes = 15;

    // For two classes this is scikit-learn's default, C = 1, on the difference of the logits.
    private const float PriorVariance = 0.5f;

    private readonly ResumableRandom _random = new(seed);
    private readonly Dictionary<int, List<Trial>> _trials = [];
    private readonly Dictionary<int, Fit> _fits = [];
    private readonly SortedDictionary<int, int> _unfitted = [];

    public void Learn(Lesson lesson)
    {
        var person = lesson.Person.Number;
        var trial = new Trial([.. lesson.Windows.Select(window => EntriesOf(Covariances(window, lesson.Person)))], lesson.Class);
        var own = _trials[person] = [.. _trials.GetValueOrDefault(person, []).TakeLast(MaxTrials - 1), trial];
        if (3 * (_unfitted[person] = _unfitted.GetValueOrDefault(person) + 1) >= own.Count)
        {
            Refit(person);
        }
    }

    public void Consolidate() => _unfitted.Keys.ToList().ForEach(Refit);

    public IModel Snapshot() => new Model(new Dictionary<int, Fit>(_fits), classes);

    public void Forget(int person)
    {
        _trials.Remove(person);
        _fits.Remove(person);
        _unfitted.Remove(person);
    }

    public void Merge(int person, int into)
    {
        if (_trials.TryGetValue(person, out var trials))
        {
            _trials[into] = [.. trials, .. _trials.GetValueOrDefault(into, [])];
            Forget(person);
            Refit(into);
        }
    }

    public void Save(Archive archive)
    {
        _random.Save(archive);
        archive.Put("people", _trials.Keys.ToArray());
        foreach (var (person, trials) in _trials)
        {
            var own = archive[$"{person}"];
            own.PutRows("covariances", trials.SelectMany(trial => trial.Windows).SelectMany(bands => bands));
            own.Put("windows", trials.Select(trial => trial.Windows.Length).ToArray());
            own.Put("classes", trials.Select(trial => trial.Class).ToArray());
            own.Put("unfitted", _unfitted.GetValueOrDefault(person));
            own.PutRows("whiteners", EntriesOf(_fits[person].Whiteners));
            _fits[person].Weights.Save(own, "weights");
        }
    }

    public void Restore(Archive archive)
    {
        _random.Restore(archive);
        foreach (var person in archive.People("people"))
        {
            var own = archive[$"{person}"];
            var whiteners = own.Rows<double>("whiteners") is { Length: > 0 } rows ? rows : throw own.Misfit("whiteners");
            var trials = own.Split("windows", [.. own.Rows<double>("covariances", whiteners[0].Length).Chunk(whiteners.Length)]);
            _trials[person] = [.. trials.Zip(own.Indices("classes", classes, trials.Length), (windows, cued) => new Trial(windows, cued))];
            _fits[person] = new Fit(Array.ConvertAll(whiteners, Covariance.FromEntries), LinearWeights.Restore(own, "weights", classes));
            if (own.Count("unfitted") is > 0 and var unfitted)
            {
                _unfitted[person] = unfitted;
            }
        }
    }

    public void Dispose()
    {
    }

    private void Refit(int person)
    {
        var windows = _trials[person]
            .SelectMany(trial => trial.Windows.Select(window => (Bands: Array.ConvertAll(window, Covariance.FromEntries), trial.Class)))
            .ToList();
        var whiteners = windows[0].Bands.Select((_, band) =>
            (windows.Select(window => window.Bands[band]).Aggregate((a, b) => a + b) / windows.Count).Power(-0.5)).ToArray();
        var samples = windows.ConvertAll(window => new DualSample(Project(window.Bands, whiteners), window.Class, classes)).ToArray();
        var weights = new LinearWeights(classes, samples[0].Features.Length);
        for (var pass = 0; pass < Passes; pass++)
        {
            _random.Shuffle(samples);
            foreach (var sample in samples)
            {
                weights.Add(sample.Ascend(weights.Logits(sample.Features), PriorVariance), sample.Features, PriorVariance);
            }
        }

        _fits[person] = new Fit(whiteners, weights);
        _unfitted.Remove(person);
    }

    private static Matrix<double>[] Covariances(Segment window, Person person) =>
        Array.ConvertAll(person.Alignment.Bank.Covariances(window), covariance => covariance.Shrink(Shrinkage));

    private static double[][] EntriesOf(Matrix<double>[] bands) => Array.ConvertAll(bands, band => band.ToRowMajorArray());

    private static float[] Project(Matrix<double>[] bands, Matrix<double>[] whiteners) =>
        [.. bands.Zip(whiteners, (band, whitener) => band.Congruent(whitener).Logarithm().Vectorise())
            .SelectMany(part => part).Select(x => (float)x), 1];

    /// <param name="Windows">For each, the entries of each band's covariance.</param>
    private sealed record Trial(double[][][] Windows, int Class);

    private sealed record Fit(Matrix<double>[] Whiteners, LinearWeights Weights);

    private sealed record Model(Dictionary<int, Fit> Fits, int Classes) : IModel
    {
        public float[][] Features(IReadOnlyList<Segment> windows, Person person, Workspace workspace) =>
            [.. windows.Select(
                window => Covariances(window, person).SelectMany(band => band.Logarithm().Vectorise()).Select(x => (float)x).ToArray())];

        public float[][] LogProbabilities(IReadOnlyList<Segment> windows, Person person, Workspace workspace) =>
        [
            .. windows.Select(window => Probability.LogSoftmax(Fits.TryGetValue(person.Number, out var fit)
                ? fit.Weights.Logits(Project(Covariances(window, person), fit.Whiteners))
                : new float[Classes])),
        ];
    }
}
