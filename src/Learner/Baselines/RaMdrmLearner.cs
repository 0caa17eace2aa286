using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Learner.Inference;
using OnlineBci.Learner.Storage;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Baselines;

/// <summary>Riemannian alignment, then minimum distance to each class's Riemannian mean over everyone. It has nothing per person.</summary>
internal sealed class RaMdrmLearner(int classes, int channels) : ILearner
{
    private const double Shrinkage = 0.02;

    private readonly Matrix<double>?[] _means = new Matrix<double>?[classes];
    private readonly int[] _counts = new int[classes];

    /// <summary>The mean moves 1/n of the way along the geodesic to the new trial: M^½ (M^−½ C M^−½)^(1/n) M^½.</summary>
    public void Learn(Lesson lesson)
    {
        var trial = CovarianceOf(Segment.Join(lesson.Windows), lesson.Person);
        var mean = _means[lesson.Class] ?? trial;
        _means[lesson.Class] = trial.Congruent(mean.Power(-0.5)).Power(1.0 / ++_counts[lesson.Class]).Congruent(mean.Power(0.5));
    }

    public IModel Snapshot() =>
        new Model(Array.TrueForAll(_means, mean => mean is not null) ? [.. _means.Select(mean => mean!.Power(-0.5))] : [], classes);

    public void Forget(int person)
    {
    }

    public void Merge(int person, int into)
    {
    }

    public void Save(Archive archive)
    {
        archive.Put("counts", _counts.ToArray());
        archive.Put("means", _means.SelectMany(mean => mean?.ToRowMajorArray() ?? new double[channels * channels]).ToArray());
    }

    public void Restore(Archive archive)
    {
        archive.Indices("counts", int.MaxValue / 2, classes).CopyTo(_counts, 0);
        foreach (var (k, mean) in archive.Vector<double>("means", classes * channels * channels).Chunk(channels * channels).Index())
        {
            _means[k] = _counts[k] > 0 ? Covariance.FromEntries(mean) : null;
        }
    }

    public void Dispose()
    {
    }

    private static Matrix<double> CovarianceOf(Segment signal, Person person) =>
        Covariance.Of(person.Alignment.Apply(signal)).Shrink(Shrinkage);

    private sealed record Model(Matrix<double>[] InverseRoots, int Classes) : IModel
    {
        /// <summary>The squared distance to each mean, ‖log(M^−½ C M^−½)‖².</summary>
        public float[][] Features(IReadOnlyList<Segment> windows, Person person, Workspace workspace) =>
        [
            .. windows.Select(window => CovarianceOf(window, person)).Select(covariance => InverseRoots.Length == 0
                ? new float[Classes]
                : Array.ConvertAll(InverseRoots, root => (float)Math.Pow(covariance.Congruent(root).Logarithm().FrobeniusNorm(), 2))),
        ];

        public float[][] LogProbabilities(IReadOnlyList<Segment> windows, Person person, Workspace workspace) =>
            Array.ConvertAll(
                Features(windows, person, workspace), distances => Probability.LogSoftmax(Array.ConvertAll(distances, d => -d)));
    }
}
