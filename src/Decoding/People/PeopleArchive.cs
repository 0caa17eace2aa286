using OnlineBci.Decoding.Control;
using OnlineBci.Learner.Storage;
using OnlineBci.ShiftDetection;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>Between an archive and what is known of people, whose own projects know nothing of archives.</summary>
internal static class PeopleArchive
{
    // Far beyond any logarithm, and any power in square microvolts, yet far from overflowing.
    private const double MaxSignature = 1e6;
    private const double MaxPower = 1e30;

    public static void Put(this Archive archive, Alignment alignment)
    {
        archive.Put("alignment.blocks", alignment.Blocks);
        archive.PutRows("alignment.whole", alignment.Means.Take(1));
        archive.PutRows("alignment.bands", alignment.Means.Skip(1));
    }

    public static Alignment Alignment(this Archive archive, Setup setup)
    {
        var (blank, channels, blocks) = (setup.BlankAlignment, setup.Task.Shape.Channels, archive.Count("alignment.blocks"));
        return blocks == 0 ? blank : blank.Resume(
            blocks,
            [
                .. archive.Within("alignment.whole", -MaxPower, MaxPower, channels * channels, 1),
                .. archive.Within(
                    "alignment.bands", -MaxPower, MaxPower, blank.Bank.Channels.Count * blank.Bank.Channels.Count, blank.Bank.Bands.Count),
            ]);
    }

    public static void Put(this Archive archive, TrackRecord record) =>
        archive.Put("outcomes", record.Outcomes.SelectMany(outcome => (int[])[outcome.Cue, outcome.Predicted, outcome.Movement]).ToArray());

    public static TrackRecord TrackRecord(this Archive archive, int classes) => Control.TrackRecord.Empty.Add(
        archive.Indices("outcomes", classes).Chunk(3)
            .Select(each =>
                each is [var cue, var predicted, var movement]
                    ? new ScoredTrial(cue, predicted, movement)
                    : throw archive.Misfit("outcomes")));

    public static void Put(this Archive archive, GalleryState gallery)
    {
        archive.PutRows("variance", gallery.Variance.Length > 0 ? [gallery.Variance] : Array.Empty<double[]>());
        archive.Put("variance_steps", gallery.VarianceSteps);
        archive.PutRows("means", gallery.Visits.Select(visit => visit.Mean));
        archive.PutRows("visits", gallery.Visits.Select(visit => (int[])[visit.Person, visit.Steps, visit.IsOpen ? 1 : 0]));
    }

    public static GalleryState Gallery(this Archive archive, Signature signature)
    {
        var means = archive.Signatures("means", signature);
        var variance = archive.Within("variance", double.Epsilon, MaxSignature, signature.WholeLength, means.Length > 0 ? 1 : null);
        return new GalleryState(
            variance.FirstOrDefault([]),
            archive.Count("variance_steps"),
            [.. archive.Rows<int>("visits", 3, means.Length).Zip(means, (visit, mean) =>
                visit[1] is > 0 and < 1_000_000
                    ? new VisitState(visit[0], mean, visit[1], visit[2] != 0)
                    : throw archive.Misfit("visits"))]);
    }

    public static double[][] Signatures(this Archive archive, string name, Signature signature) =>
        archive.Within(name, -MaxSignature, MaxSignature, signature.WholeLength);

    public static void Put(this Archive archive, DetectorState detector)
    {
        archive.Put("steps_since_change", detector.StepsSinceChange);
        archive.Put("prior_steps", detector.Prior.Steps);
        archive.PutRows("means", [detector.Prior.Mean, detector.Prior.Previous, .. detector.Runs.Select(run => run.Mean)]);
        archive.PutRows("spreads", [detector.Prior.Variance, .. detector.Runs.Select(run => run.Beta)]);
        archive.Put("lengths", detector.Runs.Select(run => run.Length).ToArray());
        archive.Put("members", detector.Runs.Select(run => run.Members).ToArray());
        archive.Put("log_probabilities", detector.Runs.Select(run => run.LogProbability).ToArray());
    }

    /// <summary>Null if none was saved.</summary>
    public static DetectorState? Detector(this Archive archive, Signature signature)
    {
        if (!archive.Has("lengths"))
        {
            return null;
        }

        var lengths = archive.Indices("lengths", int.MaxValue / 2);
        var (members, weights) =
            (archive.Indices("members", int.MaxValue / 2, lengths.Length), archive.Vector<double>("log_probabilities", lengths.Length));
        var means = archive.Within("means", -MaxSignature, MaxSignature, signature.SpatialLength, lengths.Length + 2);
        var spreads = archive.Within("spreads", double.Epsilon, MaxPower, signature.SpatialLength, lengths.Length + 1);
        return new DetectorState(
            archive.Count("steps_since_change"),
            new PriorState(archive.Count("prior_steps"), means[0], means[1], spreads[0]),
            [.. lengths.Select((length, i) => new RunState(length, weights[i], members[i], means[i + 2], spreads[i + 1]))]);
    }

    private static double[][] Within(this Archive archive, string name, double least, double most, int width, int? count = null) =>
        archive.Rows<double>(name, width, count) is var rows && rows.All(row => row.All(value => value >= least && value <= most))
            ? rows
            : throw archive.Misfit(name);
}
