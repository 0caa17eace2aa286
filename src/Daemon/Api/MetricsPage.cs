using System.Text.Json;
using OnlineBci.Decoding.Control;
using Prometheus;

namespace OnlineBci.Daemon.Api;

/// <summary>A status in Prometheus's text format. It names nobody.</summary>
internal static class MetricsPage
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static Task Write(DaemonStatus status, Stream page, CancellationToken stop)
    {
        var registry = Metrics.NewCustomRegistry();
        var metrics = Metrics.WithCustomRegistry(registry);
        var counters = status.Counters;

        Flag("healthy", "As /healthz says.", status.Faults.Count == 0);
        Flag("armed", "Whether it is armed.", status.Armed);
        Flag("gate_open", "Whether commands may go out.", status.Gate == GateState.Open);
        Flag("eeg_connected", "Whether a live EEG stream is connected.", status.Eeg is not null);
        Flag("recording", "Whether an XDF file is being written.", status.Recording is { File: not null, Stopped: null });
        Flag("ros_connected", "Whether rosbridge is connected.", status.Ros is { Connected: true });
        Flag("state_failing", "Whether the last save failed.", status.State is { Failure: not null });
        Gauge("command_code", "The present command's code; 0 is stop.", status.Code);
        Gauge("lag_seconds", "The age of the newest EEG that has been decoded.", status.LagSeconds ?? double.NaN);
        Gauge("burst_seconds", "The usual time between deliveries of EEG.", status.BurstSeconds);
        Gauge("recording_bytes", "The size of the present recording.", status.Recording?.Bytes ?? 0);
        Count("decisions", "Decisions made.", status.Decisions);
        Count("commands", "Commands other than stop that have begun.", status.Commands);
        Count("trials", "Trials scored.", status.Trials);
        Count("state_saves", "Times that the state was saved.", status.State?.Saves ?? 0);
        Count("rollbacks", "Times that learning failed and was undone.", counters.Rollbacks);
        Count("unusable_samples", "Samples that were not finite numbers.", counters.UnusableSamples);
        Count("disordered_samples", "Samples dropped as repeated or out of order.", counters.DisorderedSamples);
        Count("unknown_markers", "Markers that name no class.", counters.UnknownMarkers);
        Count("discarded_cues", "Cues that nothing was learned from.", counters.DiscardedCues);
        Count("dropped_by_tracker", "Seconds and trials that the tracker of people had no time for.", counters.DroppedByTracker);
        Count("hurried_trials", "Trials that were learned without replay, to catch up.", counters.HurriedTrials);
        Count("dropped_by_learner", "Trials that the learner had no time for.", counters.DroppedByLearner);

        var reasons = metrics.CreateGauge("online_bci_stop_reason", "Whether this is a reason that the command is stop.", "reason");
        foreach (var reason in Enum.GetValues<StopReason>())
        {
            reasons.WithLabels(JsonNamingPolicy.SnakeCaseLower.ConvertName($"{reason}"))
                .Set(status.Reasons.Any(cause => cause.Reason == reason) ? 1 : 0);
        }

        var evidence = metrics.CreateGauge("online_bci_evidence", "The accumulated probability of a class.", "class");
        status.Evidence.ToList().ForEach(each => evidence.WithLabels(each.Key).Set(each.Value));
        return registry.CollectAndExportAsTextAsync(page, stop);

        void Flag(string name, string help, bool value) => Gauge(name, help, value ? 1 : 0);

        void Gauge(string name, string help, double value) => metrics.CreateGauge($"online_bci_{name}", help).Set(value);

        void Count(string name, string help, long value) => metrics.CreateCounter($"online_bci_{name}_total", help).IncTo(value);
    }
}
