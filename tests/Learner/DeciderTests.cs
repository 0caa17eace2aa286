using CsCheck;
using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Learner;

/// <summary>
/// The tuned path against the snapshot's own answer, which comes from TorchSharp and from eigenvectors in double precision.
/// </summary>
public class DeciderTests
{
    private const double Tolerance = 1e-4;

    [Fact]
    public void It_agrees_for_any_shape_scale_step_snapshot_and_person() =>
        Gen.Select(
            Seeded.OneOf(1, 2, 3, 8, 9, 22, 33, 40),
            Gen.Int[40, 260],
            Gen.Int[2, 5],
            Gen.Int[1, 40],
            Seeded.OneOf(1e-6, 1, 30),
            Gen.Int[0, 999]).ForAll(
            example =>
            {
                var (channels, window, classes, step, scale, seed) = example;
                using var bench = new Bench((int)channels, window, classes, scale, seed, seed % 4 == 0 ? "er" : "ambm");
                var spread = 0f;
                for (var decision = 0; decision < 60; decision++)
                {
                    if (decision % 15 == 5)
                    {
                        bench.Learn(person: 1 + decision / 30, trials: 4);
                    }

                    bench.Feed(decision == 40 ? 2 * window : step);
                    spread = Math.Max(spread, bench.Compare(person: 1 + decision % 20 / 7));
                }

                Assert.InRange(spread, 1f / classes + 0.005f, 1);
            },
            cases: 30);

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e10)]
    [InlineData(0)]
    public void It_agrees_again_as_soon_as_an_artefact_has_left_the_window(double gain)
    {
        using var bench = new Bench(9, 200, 2, 1, 1);
        bench.Learn(person: 1, trials: 10);
        for (var decision = 0; decision < 150; decision++)
        {
            bench.Feed(5, decision is >= 10 and < 60 ? gain : 1);
            _ = decision >= 99 ? bench.Compare(person: 1) : bench.Decide(person: 1)[0];
            Assert.Equal(1, bench.Decide(person: 1).Sum(), 1e-5);
        }
    }

    [Fact]
    public void It_has_not_drifted_after_eight_hours()
    {
        using var bench = new Bench(3, 200, 2, 1, 1, "er");
        bench.Learn(person: 1, trials: 10);
        for (var decision = 0; decision < 8 * 3600 * 25; decision++)
        {
            bench.Feed(5);
            _ = decision % 7919 == 0 ? bench.Compare(person: 1) : bench.Decide(person: 1)[0];
        }
    }

    [Fact]
    public void Another_backbone_decides_through_its_snapshot()
    {
        using var bench = new Bench(2, 64, 2, 1, 1, "ambm-paper");
        bench.Learn(person: 1, trials: 40);
        Assert.InRange(bench.Compare(person: 1), 0.501, 1);
    }

    /// <summary>Channels that share a strong source, as EEG's do, and a class that shows in one of them.</summary>
    private sealed class Bench : IDisposable
    {
        private readonly ModelShape _shape;
        private readonly double _scale;
        private readonly Random _random;
        private readonly SignalHistory _history;
        private readonly ILearner _learner;
        private readonly Decider _decider;
        private readonly Workspace _workspace = new();
        private readonly double[] _sample;
        private Alignment _alignment;
        private IModel _model;
        private int _class;

        public Bench(int channels, int window, int classes, double scale, int seed, string learner = "ambm")
        {
            (_shape, _scale, _random, _sample) =
                (new ModelShape(channels, window, 125, classes), scale, new Random(seed), new double[channels]);
            string[] labels = [.. Enumerable.Range(1, channels).Select(c => $"E{c}")];
            var profile = Learners.All.Single(each => each.Name == learner);
            var bank = new FilterBank(125, Montage.Central(labels, 32), profile.HasTangentSpace ? profile.Bands : []);
            _learner = profile.Create(new LearningTask(_shape, labels, [.. Enumerable.Range(0, classes).Select(k => $"c{k}")]), seed);
            (_history, _decider, _model) = (new SignalHistory(channels, 1000), new Decider(_shape, bank), _learner.Snapshot());
            _alignment = new Alignment(new AlignmentRule(Whitens: true, 100, bank));
            Feed(window);
        }

        public void Feed(int samples, double gain = 1)
        {
            for (var i = 0; i < samples; i++)
            {
                var common = 5 * (_random.NextDouble() - 0.5);
                for (var c = 0; c < _sample.Length; c++)
                {
                    var rhythm = c == _class % _sample.Length ? Math.Sin((0.5 + 0.2 * _class) * _history.Count) : 0;
                    _sample[c] = gain * _scale * (common + rhythm + _random.NextDouble() - 0.5);
                }

                _history.Add(_history.Count, _sample, followsBreak: false);
            }
        }

        public void Learn(int person, int trials)
        {
            for (var trial = 0; trial < trials; trial++)
            {
                _class = (_class + 1) % _shape.Classes;
                Feed(_shape.Samples + 40);
                _alignment = _alignment.Add(_history.Newest(_shape.Samples));
                var signal = _history.Newest(_shape.Samples + 40);
                _learner.Learn(
                    new Lesson(
                        [signal.Slice(0, _shape.Samples), signal.Slice(40, _shape.Samples)], _class, new Person(person, _alignment)));
            }

            _model = _learner.Snapshot();
        }

        public float[] Decide(int person) => _decider.Decide(_history, _model, new Person(person, _alignment)).ToArray();

        /// <summary>Returns the largest probability.</summary>
        public float Compare(int person)
        {
            var expected = Probability.FromLog(
                _model.LogProbabilities([_history.Newest(_shape.Samples)], new Person(person, _alignment), _workspace)[0]);
            Close.To(expected, Decide(person), Tolerance);
            return expected.Max();
        }

        public void Dispose() => Array.ForEach<IDisposable>([_learner, _decider, _workspace], part => part.Dispose());
    }
}
