using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Streaming.Signal;

public class ChannelChoiceTests
{
    [Fact]
    public void Labels_match_in_any_spelling_and_order() =>
        Assert.Equal([2, 0, 1, 3], ChannelChoice.Find(Signal("C3..", "EEG Cz-Ref", "c4", "Fc5."), ["C4", "c3", "Cz", "EEG FC5"]));

    [Fact]
    public void Other_sensors_are_left_out_by_label_or_type()
    {
        var signal =
            Signal("Sample Index", "C3", "Accel X", "EOG-left", "hEOG", "TP9", "Right AUX", "Trigger", "STI 014", "Counter", "Fp1", "AF7");
        Assert.Equal(
            [1, 5, 10, 11], ChannelChoice.Find(signal with { Channels = [.. signal.Channels, new ChannelInfo("X1", Type: "ECG")] }, []));
    }

    [Fact]
    public void Missing_channels_are_all_named_beside_those_that_exist() =>
        Assert.Contains("no channel C5, Oz. Its channels are C3, C4.", Refusal(Signal("C3", "C4"), "C5", "C3", "Oz"));

    [Fact]
    public void A_channel_chosen_twice_is_refused() => Assert.Contains("c3 is chosen twice", Refusal(Signal("C3", "C4"), "C3", "c3"));

    [Fact]
    public void More_channels_than_the_limit_are_refused() =>
        Assert.Contains("1 to 256", Refusal(Signal([.. Enumerable.Range(0, 257).Select(i => $"E{i}")])));

    [Fact]
    public void Empty_and_repeated_labels_are_made_unique() => Assert.Equal(
        ["EEG-0", "Ch2", "C3", "EEG-1"],
        ChannelInfo.WithUniqueLabels(Signal("EEG", " ", "C3", "EEG").Channels).Select(channel => channel.Label));

    [Fact]
    public void Electrodes_find_their_opposites_only_in_the_10_20_system()
    {
        Assert.Equal([2, 1, 0, null, 5, 4], Montage.Opposites(["C3..", "Cz", "EEG C4-Ref", "F7", "TP9", "TP10"]));
        Assert.All(Montage.Opposites(["A1", "A2", "B1", "B2", "C1", "C2", "D1", "D2"]), opposite => Assert.Null(opposite));
    }

    [Fact]
    public void Of_too_many_electrodes_those_over_the_motor_cortex_are_kept() =>
        Assert.Equal([1, 3, 4], Montage.Central(["Fp1", "C3", "O2", "CP4", "Cz", "X"], 3));

    private static string Refusal(SignalInfo signal, params string[] wanted) =>
        Assert.Throws<InputException>(() => ChannelChoice.Find(signal, wanted)).Message;

    private static SignalInfo Signal(params string[] labels) => new("amp", 250, [.. labels.Select(label => new ChannelInfo(label))]);
}
