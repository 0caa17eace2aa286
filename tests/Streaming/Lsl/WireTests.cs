using System.Net;
using System.Net.Sockets;
using System.Text;
using CsCheck;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;
using OnlineBci.Streaming.Lsl.Builtin;

namespace OnlineBci.Tests.Streaming.Lsl;

/// <summary>The built-in protocol against peers that are odd, old or broken.</summary>
public sealed class WireTests : IDisposable
{
    private static readonly StreamInfo Numbers = new("numbers", "EEG", 2, 100, SampleFormat.Int16, "id") { Uid = "uid" };
    private static readonly StreamInfo Texts = Numbers with { Format = SampleFormat.String };

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public void Big_endian_samples_and_deduced_stamps_are_read()
    {
        byte[] bytes = [2, 0x40, 0x24, 0, 0, 0, 0, 0, 0, 0x01, 0x02, 0xFF, 0xFE, 1, 0, 3, 0, 4];
        var chunk = new SampleDecoder(Numbers, bigEndian: true).Decode(bytes, out var consumed)!;
        Assert.Equal([10, 10.01], chunk.Times);
        Assert.Equal(new short[] { 258, -2, 3, 4 }, chunk.Values);
        Assert.Equal(bytes.Length, consumed);
    }

    [Fact]
    public void Samples_survive_being_split_anywhere() =>
        Gen.Select(Gen.String[Gen.Char.AlphaNumeric, 0, 300].Array[6], Gen.Double.Unit).ForAll(example =>
    {
        var (bytes, decoder) = (SampleEncoder.Encode(new Chunk([1, 2, 3], example.Item1), Texts), new SampleDecoder(Texts, false));
        var first = decoder.Decode(bytes.AsSpan(0, (int)(example.Item2 * bytes.Length)), out var consumed);
        var rest = decoder.Decode(bytes.AsSpan(consumed), out _);
        Assert.Equal(example.Item1, ((string[]?)first?.Values ?? []).Concat((string[]?)rest?.Values ?? []));
    });

    [Fact]
    public void A_string_that_claims_terabytes_is_refused_from_its_length_alone() => Assert.Contains(
        "limit", Assert.Throws<LslException>(() => new SampleDecoder(Texts, false).Decode([1, 8, 0, 0, 0, 0, 0, 1, 0, 0], out _)).Message);

    [Theory]
    [InlineData("<!DOCTYPE info [<!ENTITY x 'y'>]><info><name>&x;</name></info>", "DTD")]
    [InlineData("<info><name>x</name></info>", "lacks")]
    [InlineData(
        "<info><name>x</name><uid>u</uid><channel_format>int8</channel_format><channel_count>2000000000</channel_count></info>",
        "channel_count")]
    public void A_bad_description_is_refused_with_its_fault(string xml, string fault) =>
        Assert.Contains(fault, Assert.Throws<LslException>(() => StreamXml.Parse(Encoding.UTF8.GetBytes(xml))).Message);

    [Fact]
    public void A_description_nested_too_deep_is_refused() => Assert.Contains(
        "nested", Assert.Throws<LslException>(() =>
            StreamXml.Parse(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<a>", 100_000))))).Message);

    [Fact]
    public void Mutated_input_is_read_or_refused_and_nothing_else()
    {
        var (xml, samples) =
            (StreamXml.Write(Numbers.WithChannels([new("C3"), new("C4")])), SampleEncoder.Encode(TestPattern.For(Texts), Texts));
        var responder = new Responder(Numbers, () => 0);
        byte[][] datagrams =
            ["LSL:shortinfo\r\nname='numbers' and count(//*)>1\r\n1234 99\r\n"u8.ToArray(), "LSL:timedata\r\n7 1.5\r\n"u8.ToArray()];
        for (var seed = 0; seed < 3000; seed++)
        {
            Assert.True(
                Record.Exception(() => StreamXml.Parse(Seeded.Mutate(xml, seed)).ReadChannels()) is null or LslException, $"seed {seed}");
            Assert.True(
                Record.Exception(() => new SampleDecoder(Texts, false).Decode(Seeded.Mutate(samples, seed), out _)) is null or LslException,
                $"seed {seed}");
            Assert.Null(
                Record.Exception(() => responder.Answer(Seeded.Mutate(datagrams[seed % 2], seed), new IPEndPoint(IPAddress.Loopback, 1))));
        }
    }

    [Fact]
    public void A_query_may_look_into_the_metadata_but_not_take_for_ever()
    {
        var responder = new Responder(Numbers.WithChannels(Enumerable.Range(0, 256).Select(i => new ChannelInfo($"E{i}"))), () => 0);
        Assert.True(responder.Matches("starts-with(name,'num') and count(desc/channels/channel[label='E255'])=1"));
        Assert.False(responder.Matches("not(//*[//*[//*[//*[//*[//missing]]]]])"));
        Assert.False(responder.Matches("name=('"));
    }

    [Theory]
    [InlineData("LSL:streamfeed/110 wrong\r\n\r\n", "LSL/110 404")]
    [InlineData("LSL:streamfeed/200 UID\r\n\r\n", "LSL/110 505 Version")]
    [InlineData("LSL:streamfeed\r\n", "LSL/110 505 Protocol 1.00")]
    [InlineData("LSL:streamfeed/110 UID\r\nvalue-size: 8\r\n\r\n", "LSL/110 505 Protocol 1.00")]
    [InlineData("LSL:streamfeed/110 UID\r\nMax-Buffer-Length: 0\r\n\r\n", "LSL/110 200 OK")]
    [InlineData("LSL:shortinfo\r\nname='numbers'\r\n", "<?xml")]
    public void The_outlet_answers_each_kind_of_request(string request, string answer)
    {
        using var outlet = (BuiltinOutlet)_lab.Builtin().CreateOutlet(Numbers);
        using var client = new TcpClient("127.0.0.1", outlet.Info.V4.DataPort);
        client.GetStream().Write(Encoding.ASCII.GetBytes(request.Replace("UID", outlet.Info.Uid, StringComparison.Ordinal)));
        Assert.StartsWith(answer, new StreamReader(client.GetStream()).ReadToEnd());
    }

    [Theory]
    [InlineData("LSL/110 200 OK\r\nData-Protocol-Version: 100\r\n\r\n", "", "protocol 1.00")]
    [InlineData("LSL/110 404 Not found\r\n", "", "404")]
    [InlineData("LSL/110 200 OK\r\nData-Protocol-Version: 110\r\n\r\n", "\u0001aaaa", "test samples")]
    [InlineData("", "endless ", "line longer")]
    [InlineData("LSL/110 200 OK\r\n", "A: b\r\n", "header lines")]
    public void The_inlet_names_what_is_wrong_with_a_sender(string start, string repeated, string fault) =>
        WithServer(start, repeated, 2000, peer =>
        Assert.Contains(
            fault,
            Assert.Throws<LslException>(() => BuiltinInlet.Open(Numbers, peer, () => throw new InvalidOperationException())).Message));

    [Fact]
    public void An_endless_description_is_cut_off() => WithServer("<info>", "<a>b</a>", 1_000_000, peer => Assert.Contains(
        "limit", Assert.Throws<LslException>(() => _lab.Builtin().Describe(Numbers with { V4 = new("127.0.0.1", peer.Port, 0) })).Message));

    [Fact]
    public void A_full_backlog_drops_its_oldest_chunks_and_counts_them()
    {
        var backlog = new Backlog(maxSamples: 4);
        Enumerable.Range(1, 5).ToList().ForEach(n => backlog.Add([(byte)n], samples: 2));
        Assert.Equal([4, 5], backlog.Take(TimeSpan.Zero).ToArray());
        Assert.Equal(6, backlog.DroppedSamples);
    }

    [Fact]
    public void An_outlet_still_serves_after_200_consumers_have_come_and_gone_and_delivers_all_before_closing()
    {
        var lsl = _lab.Builtin();
        var outlet = lsl.CreateOutlet(Numbers);
        var resolved = lsl.Find("numbers");
        for (var i = 0; i < 200; i++)
        {
            lsl.OpenInlet(resolved).Dispose();
            outlet.Push(new Chunk([1], new short[2]));
        }

        Eventually.True(() => !outlet.HasConsumers);
        using var inlet = lsl.OpenInlet(resolved);
        outlet.Push(new Chunk(new double[1000], new short[2000]));
        outlet.Dispose();
        Assert.Equal(1000, inlet.TakeAll().Sum(chunk => chunk.Count));
    }

    [Fact]
    public void Lone_chunks_too_large_for_the_socket_arrive_whole_and_in_order_and_small_ones_allocate_nothing()
    {
        var lsl = _lab.Builtin();
        using var outlet = lsl.CreateOutlet(Numbers with { ChannelCount = 1000, RateHz = 1000 });
        using var inlet = lsl.OpenInlet(lsl.Find("numbers"));
        var (sent, allocated) = (0, new List<long>());
        foreach (var count in (int[])[1, 1, 1, 1, 1, 1, 6000, 1, 6000, 1])
        {
            var chunk = new Chunk([.. Enumerable.Range(sent, count).Select(n => (double)n)], new short[1000 * count]);

            // A round of discovery takes long enough for the chunk to be a lone one.
            lsl.Resolve(StreamQuery.Any);
            var before = GC.GetAllocatedBytesForCurrentThread();
            outlet.Push(chunk);
            allocated.Add(GC.GetAllocatedBytesForCurrentThread() - before);
            sent += count;
        }

        Assert.Equal(Enumerable.Range(0, sent).Select(n => (double)n), inlet.Take(sent).Times);
        Assert.Contains(0, allocated);
    }

    [Fact]
    public void Streams_of_another_session_are_not_found()
    {
        using var outlet = new BuiltinBackend(_lab.Config with { SessionId = "other" }).CreateOutlet(Numbers);
        Assert.Empty(_lab.Builtin().Resolve(StreamQuery.Any));
    }

    private static void WithServer(string start, string repeated, int times, Action<IPEndPoint> client)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var done = new ManualResetEventSlim();
        var server = new Thread(() =>
        {
            using var socket = listener.AcceptSocket();
            Sockets.Try(() => socket.Send(Encoding.ASCII.GetBytes(start + string.Concat(Enumerable.Repeat(repeated, times)))));
            done.Wait();
        });
        server.Start();
        try
        {
            client((IPEndPoint)listener.LocalEndpoint);
        }
        finally
        {
            done.Set();
            server.Join();
        }
    }
}
