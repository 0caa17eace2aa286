using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Storage;
using OnlineBci.Learner.Training;
using OnlineBci.Streaming.Signal;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Baselines;

/// <summary>
/// Hindsight anchor learning: replay that also keeps its outputs steady at one anchor per class of each past person. An anchor is
/// a window moved to where further training would make the network forget most.
/// </summary>
internal sealed class HalLearner(AmbmSettings settings, LearningTask task, int seed) : NetworkLearner(settings, task, seed)
{
    private const double Anchoring = 0.1;
    private const double Closeness = 0.1;
    private const int AnchorSteps = 20;

    private readonly List<Example> _anchors = [];
    private int? _person;

    public override void Learn(Lesson lesson)
    {
        if (_person is { } leaving && leaving != lesson.Person.Number)
        {
            PlaceAnchors(leaving);
        }

        _person = lesson.Person.Number;
        base.Learn(lesson);
    }

    public override void Forget(int person)
    {
        _anchors.RemoveAll(anchor => anchor.Person == person);
        base.Forget(person);
    }

    public override void Merge(int person, int into)
    {
        _anchors.RemoveAll(anchor => anchor.Person == person);
        base.Merge(person, into);
    }

    public override void Save(Archive archive)
    {
        base.Save(archive);
        Example.Save(archive["anchors"], _anchors);
        archive.Put<int>("person", _person is { } person ? [person] : []);
    }

    public override void Restore(Archive archive)
    {
        base.Restore(archive);
        _anchors.AddRange(Example.Restore(archive["anchors"], Shape));
        _person = archive.People("person") is [var person] ? person : null;
    }

    protected override void Update(Batch current)
    {
        var gradient = Network.TrainingGradient(WithMemory(current));
        if (_anchors.Count > 1)
        {
            var anchors = ToBatch(_anchors);
            var before = Network.Logits(anchors).detach();
            gradient += Anchoring * Network.At(Network.Weights - Settings.InitialRate * gradient, () =>
                Network.GradientOf((Network.Logits(anchors) - before).square().mean()));
        }

        Descend(gradient);
    }

    private void PlaceAnchors(int person)
    {
        using var scope = NewDisposeScope();
        var own = Random.Draw(Memory.Examples.Where(example => example.Person == person), Settings.BatchSize);
        if (own.Length < 2)
        {
            return;
        }

        // The anchors come first, and the person's other windows give the batch its normalisation and their mean features.
        var starts = own.DistinctBy(example => example.Class).ToList();
        var batch = ToBatch([.. starts, .. own]);
        var hindsight =
            Network.Weights - Settings.InitialRate * Network.GradientOf(Network.Losses(ToBatch(Random.Draw(Memory.Examples, 256))).mean());
        var windows = Tensors.Stack(batch.Windows, Network.Device);
        var anchors = windows.narrow(0, 0, starts.Count);
        for (var step = 0; step < AnchorSteps; step++)
        {
            var moving = anchors.detach().requires_grad_();
            anchors = moving + Network.At(hindsight, () => Slope(moving, 1, 0)) + Slope(moving, -1, Closeness);
        }

        _anchors.RemoveAll(anchor => anchor.Person == person);
        _anchors.AddRange(
            starts.Zip(anchors.flatten(1).ToRows(), (start, values) => start with { Window = new Segment(start.Window.Channels, values) }));

        Tensor Slope(Tensor moving, int lossSign, double closeness)
        {
            var features = Network.Features(cat([moving, windows.narrow(0, starts.Count, own.Length)]));
            var distance = (features.narrow(0, 0, starts.Count) - features.mean([0]).detach()).square().sum();
            return autograd.grad([lossSign * Network.Losses(batch, features).narrow(0, 0, starts.Count)
                .sum() - closeness * distance], [moving])[0];
        }
    }
}
