using OnlineBci.Learner.Backbones;
using OnlineBci.Learner.Training;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Ambm;

/// <summary>The adaptive meta optimiser with bi-level mutual information maximisation, to first order.</summary>
internal sealed class AmbmLearner : ILearner
{
    private readonly AmbmSettings _settings;
    private readonly Random _random;
    private readonly Network _network;
    private readonly Objectives _objectives;
    private readonly LearnedRates _rates;
    private readonly Reservoir<Example> _memory;
    private readonly CurrentData _current;

    public AmbmLearner(AmbmSettings settings, ModelShape shape, int seed)
    {
        (_settings, _random) = (settings, new Random(seed));
        _network = new Network(new Architecture(settings.Backbone, shape), CreateHeads, TorchRuntime.Choose(settings.Device), _random);
        _objectives = new Objectives(_network, settings, new Augmenter(_random));
        _rates = new LearnedRates(settings, _network.Device);
        _memory = new Reservoir<Example>(settings.MemorySize, _random);
        _current = new CurrentData(settings.BatchSize, settings.RecentTrials, _random);
    }

    public void Learn(Lesson lesson)
    {
        foreach (var fresh in _current.Add(lesson))
        {
            using var scope = NewDisposeScope();
            _network.Heads.Select(fresh[0].Person);
            _rates.Cover(_network.LayerSizes);
            for (var episode = 0; episode < _settings.Episodes; episode++)
            {
                Episode(_current.BatchAround(fresh));
            }

            Array.ForEach(fresh, _memory.Offer); // Line 9.
        }
    }

    public IModel Snapshot() => _network.Snapshot() with { RateDrift = _rates.Drift };

    public void Dispose()
    {
        _rates.Dispose();
        _network.Dispose();
    }

    /// <summary>Algorithm 2 of the paper, with its line numbers.</summary>
    private void Episode(Example[] examples)
    {
        using var scope = NewDisposeScope();
        var current = Batch.Of(examples, _network.Device);
        var joint = Batch.Of([.. examples, .. _random.Draw(_memory.Items, _settings.BatchSize)], _network.Device); // 3: D = {D_t, D_m}

        var metaWeights = _network.Weights; // θ*
        var path = new InnerPath(metaWeights, _rates.Values);
        for (var step = 0; step < _settings.InnerSteps; step++) // 4
        {
            _network.Weights = path.Descend(_objectives.BaseGradient(current)); // 5: θ_j
            path.Record(_objectives.MetaGradients(joint, current.Count));
        }

        _network.Weights = metaWeights - _rates.OuterStep(path.WeightGradient); // 7
        _rates.Update(path.RateGradient); // 8
    }

    private Heads CreateHeads(HeadShape shape) => _settings.Heads == HeadLayout.Latest
        ? new LatestHeads(shape, _settings.KeptHeads, _random)
        : new SharedPlusOwnHeads(shape, _settings.KeptHeads, _random);
}
