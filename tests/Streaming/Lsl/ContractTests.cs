using System.Globalization;
using System.Xml.Linq;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Tests.Streaming.Lsl;

/// <summary>What every back end must do, tried with each as the sender and each as the receiver, on real sockets.</summary>
public class ContractTests
{
    public static readonly TheoryData<string, string> Pairings =
        [("builtin", "builtin"), ("builtin", "liblsl"), ("liblsl", "builtin"), ("liblsl", "liblsl")];

    public static TheoryData<string, string, SampleFormat> PairingsAndFormats =>
        [.. from pairing in Pairings from format in Enum.GetValues<SampleFormat>() select (pairing.Data.Item1, pairing.Data.Item2, format)];

    [Theory]
    [MemberData(nameof(PairingsAndFormats))]
    public void Samples_and_stamps_arrive_exactly(string sender, string receiver, SampleFormat format)
    {
        // More channels than an int8 can count, where the test pattern wraps.
        var info = Stream(format, channels: 130);
        using var outlet = Lab.Backend(sender).CreateOutlet(info);
        using var inlet = Connect(receiver, info, outlet);
        var sent = Chunk.Allocate(info, 50);
        for (var i = 0; i < sent.Values.Length; i++)
        {
            sent.Times[i / 130] = 1000.125 + i / 130 * 0.004;
            sent.Values.SetValue(Value(format, i), i);
        }

        outlet.Push(sent);

        var received = inlet.Take(50);
        Assert.Equal(sent.Times, received.Times);
        Assert.Equal(sent.Values, received.Values);
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void The_full_description_arrives(string sender, string receiver)
    {
        ChannelInfo[] channels = [.. Enumerable.Range(0, 300).Select(i => new ChannelInfo($"µ<{i}>&", "EEG", "microvolts"))];
        var maker = XElement.Parse("<acquisition><model serial='7'>Grünwald \"A\"</model></acquisition>");
        var info = (Stream(channels: 300) with { RateHz = 250.05, Description = new XElement("desc", maker) }).WithChannels(channels);
        using var outlet = Lab.Backend(sender).CreateOutlet(info);
        var lsl = Lab.Backend(receiver);

        var full = lsl.Describe(lsl.Find(info.Name));

        Assert.Equal(
            (info.Name, "EEG", 300, SampleFormat.Float32, info.SourceId),
            (full.Name, full.Type, full.ChannelCount, full.Format, full.SourceId));
        Assert.Equal(250.05, full.RateHz, 1e-9);
        Assert.Equal(channels, full.ReadChannels());
        Assert.True(XNode.DeepEquals(maker, full.Description.Element("acquisition")));
        Assert.False(outlet.HasConsumers);
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void Queries_find_every_match_and_nothing_else_whatever_the_names_hold(string sender, string receiver)
    {
        var type = $"{Guid.NewGuid()}";
        var (quoted, plain) = (Stream() with { Name = "Ann's \"cap\"' or '1'='1", Type = type }, Stream() with { Type = type });
        using var first = Lab.Backend(sender).CreateOutlet(quoted);
        using var second = Lab.Backend(sender).CreateOutlet(plain);
        var lsl = Lab.Backend(receiver);

        Assert.Equal(quoted.SourceId, lsl.Find(quoted.Name).SourceId);
        Eventually.True(() => lsl.Resolve(new StreamQuery(Type: type)).Count == 2);
        Assert.Empty(lsl.Resolve(new StreamQuery(plain.Name, Type: "other")));
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void Corrected_stamps_are_on_the_receivers_clock(string sender, string receiver)
    {
        var here = Lab.Backend(receiver);
        var there = sender == "builtin" ? Lab.Shared.Builtin(() => here.Now + 1234.5) : Lab.Backend(sender);
        var info = Stream();
        using var outlet = there.CreateOutlet(info);
        using var inlet = Connect(receiver, info, outlet);

        var (before, stamp, after) = (here.Now, there.Now, here.Now);
        outlet.Push(new Chunk([stamp], new float[1]));

        Assert.InRange(inlet.Take(1).Times[0] + inlet.ClockOffset, before - 0.02, after + 0.02);
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void A_subscription_reports_a_loss_and_recovers_when_the_source_returns(string sender, string receiver)
    {
        var (info, lsl) = (Stream(), Lab.Backend(receiver));
        using var deadline = new CancellationTokenSource(Eventually.Deadline);
        var outlet = Lab.Backend(sender).CreateOutlet(info);
        var story = new List<string>();
        foreach (var update in Subscription.To(lsl, info).Follow(null, deadline.Token).Where(update => update is not LinkUpdate.NotFound))
        {
            story.Add(update is LinkUpdate.Received(_, var chunk) ? $"{chunk.Values.GetValue(0)}" : update.GetType().Name);
            if (update is LinkUpdate.Connected)
            {
                Eventually.True(() => outlet.HasConsumers);
                outlet.Push(new Chunk([1], new float[] { story.Count }));
            }
            else if (story.Count == 5)
            {
                break;
            }
            else
            {
                outlet.Dispose();
                outlet = update is LinkUpdate.Lost ? Lab.Backend(sender).CreateOutlet(info) : outlet;
            }
        }

        outlet.Dispose();
        Assert.Equal(["Connected", "1", "Lost", "Connected", "4"], story);
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void A_subscription_dejitters_a_regular_stream(string sender, string receiver)
    {
        var (info, lsl, jitter) = (Stream(), Lab.Backend(receiver), Seeded.Noise(2000, 3, 0.01));
        using var deadline = new CancellationTokenSource(Eventually.Deadline);
        using var outlet = Lab.Backend(sender).CreateOutlet(info);
        var times = new List<double>();
        foreach (var update in Subscription.To(lsl, info, dejitter: true).Follow(null, deadline.Token))
        {
            if (update is LinkUpdate.Connected)
            {
                Eventually.True(() => outlet.HasConsumers);
                outlet.Push(new Chunk([.. jitter.Select((error, n) => 100 + n / 250.0 + error)], new float[2000]));
            }

            times.AddRange((update as LinkUpdate.Received)?.Chunk.Times ?? []);
            if (times.Count == 2000)
            {
                break;
            }
        }

        Close.To(Enumerable.Repeat(0.004, 999), times.Skip(1000).Zip(times.Skip(1001), (a, b) => b - a), 0.0005);
    }

    [Theory]
    [MemberData(nameof(Pairings))]
    public void A_consumer_that_never_reads_blocks_neither_the_outlet_nor_other_consumers(string sender, string receiver)
    {
        var info = Stream(channels: 256) with { RateHz = 10 };
        using var outlet = Lab.Backend(sender).CreateOutlet(info);
        using var stalled = Connect("builtin", info, outlet);
        using var attentive = Connect(receiver, info, outlet);

        // 40 MB, far more than the sockets and the stalled consumer's backlog hold.
        for (var round = 1; round <= 40; round++)
        {
            outlet.Push(new Chunk([.. Enumerable.Repeat((double)round, 1000)], new float[256 * 1000]));
            Assert.Equal(round, attentive.Take(1000).Times[^1]);
        }
    }

    private static StreamInfo Stream(SampleFormat format = SampleFormat.Float32, int channels = 1) =>
        new($"contract-{Guid.NewGuid()}", "EEG", channels, 250, format, $"{Guid.NewGuid()}");

    private static ILslInlet Connect(string receiver, StreamInfo info, ILslOutlet outlet)
    {
        var lsl = Lab.Backend(receiver);
        var inlet = lsl.OpenInlet(lsl.Find(info.Name));
        Eventually.True(() => outlet.HasConsumers);
        return inlet;
    }

    private static object Value(SampleFormat format, int i) => format switch
    {
        SampleFormat.Float32 => i % 9 == 0 ? float.NaN : i * -0.37f,
        SampleFormat.Double64 => Math.PI * i,
        SampleFormat.Int32 => int.MinValue + i,
        SampleFormat.Int16 => (short)(short.MaxValue - i),
        SampleFormat.Int8 => (sbyte)i,
        SampleFormat.Int64 => long.MaxValue - i,
        _ => (i % 1000) switch { 0 => "", 1 => "仰卧 \0 \r\n", 2 => new string('x', 70_000), _ => i.ToString(CultureInfo.InvariantCulture) },
    };
}
