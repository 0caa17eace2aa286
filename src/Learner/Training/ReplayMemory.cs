using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Storage;
using OnlineBci.Streaming.Signal;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Training;

public enum Retrieval
{
    Uniform,

    /// <summary>As many of each class of each person, however much each has taught.</summary>
    Balanced,

    /// <summary>MIR: of twice as many candidates, those whose loss a step on the current batch would raise most.</summary>
    Interfered,
}

/// <summary>A reservoir of past windows, and the ways to draw D_m from it.</summary>
internal sealed class ReplayMemory(AmbmSettings settings, Network network, Random random)
{
    // GMED's step on the windows, and how strongly it keeps their own loss from rising.
    private const double EditRate = 1;
    private const double EditRestraint = 0.01;

    private readonly Reservoir<Example> _reservoir = new(settings.MemorySize, random);

    public IReadOnlyList<Example> Examples => _reservoir.Items;

    public void Offer(Example example) => _reservoir.Offer(example);

    /// <summary>Gives a person's examples to another, or with null erases them.</summary>
    public void Reassign(int person, int? heir) =>
        _reservoir.Revise(example => example.Person != person ? example : heir is { } number ? example with { Person = number } : null);

    public IReadOnlyList<Example> Recall(Batch current)
    {
        IReadOnlyList<Example> recalled = Examples.Count < 2 ? [] : settings.Retrieval switch
        {
            Retrieval.Balanced => random.DrawBalanced(Examples, settings.BatchSize, example => (example.Person, example.Class), []),
            Retrieval.Interfered => MostInterfered(current),
            _ => random.Draw(Examples, settings.BatchSize),
        };
        return settings.EditsMemory && recalled.Count > 0 ? Edit(recalled, current) : recalled;
    }

    public void Save(Archive archive)
    {
        Example.Save(archive, Examples);
        archive.Put("offered", _reservoir.Offered);
    }

    public void Restore(Archive archive, ModelShape shape) => _reservoir.Refill(Example.Restore(archive, shape), archive.Number("offered"));

    private Example[] MostInterfered(Batch current)
    {
        var candidates = Batch.Of(random.Draw(Examples, 2 * settings.BatchSize), network.Device);
        var rise = network.AfterStepOn(current, settings.InitialRate, () => network.Losses(candidates)) - network.Losses(candidates);
        return [.. candidates.Examples.Zip(rise.ToFloats()).OrderByDescending(pair => pair.Second).Take(settings.BatchSize).Select(
            pair => pair.First)];
    }

    /// <summary>
    /// GMED: moves stored windows to where a step on the current batch would hurt them most, so that they stay instructive.
    /// </summary>
    private Example[] Edit(IReadOnlyList<Example> examples, Batch current)
    {
        var batch = Batch.Of(examples, network.Device);
        var stored = Tensors.Stack(batch.Windows, network.Device).requires_grad_();
        var step = network.AfterStepOn(current, settings.InitialRate, Slope) - (1 + EditRestraint) * Slope();
        var windows = (stored + EditRate * step).flatten(1).ToRows();
        var edited = examples.Select((example, i) => (example, example with { Window = new Segment(example.Window.Channels, windows[i]) }))
            .ToDictionary();
        _reservoir.Revise(example => edited.GetValueOrDefault(example, example));
        return [.. edited.Values];

        Tensor Slope() => autograd.grad([network.Losses(batch, network.Features(stored)).mean()], [stored])[0];
    }
}
