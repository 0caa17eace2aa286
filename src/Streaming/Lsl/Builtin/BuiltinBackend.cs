using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>LSL protocol 1.10 on plain sockets, so that a machine without liblsl works.</summary>
internal sealed class BuiltinBackend(LslConfig config, Func<double>? clock = null) : ILslBackend
{
    // The monotonic clock, as in liblsl.
    private readonly Func<double> _clock = clock ?? (() => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency);
    private readonly Resolver _resolver = new(config);

    public string Name => "built-in LSL";

    public double Now => _clock();

    public IReadOnlyList<StreamInfo> Resolve(StreamQuery query) =>
        [.. _resolver.Ask(query.Predicate(config.SessionId)).Where(query.Matches)];

    public StreamInfo Describe(StreamInfo resolved)
    {
        using var wire = Wire.Connect(Locate(resolved).Data);
        wire.SendLines("LSL:fullinfo");
        var full = StreamXml.Parse(wire.ReadToEnd(LslLimits.DescriptionBytes));
        return full.Uid == resolved.Uid
            ? resolved with { Description = full.Description }
            : throw new LslException("another stream has taken its port");
    }

    public ILslInlet OpenInlet(StreamInfo resolved)
    {
        var (data, service) = Locate(resolved);
        return BuiltinInlet.Open(Describe(resolved), data, () => new ClockSync(service, _clock));
    }

    public ILslOutlet CreateOutlet(StreamInfo info) => new BuiltinOutlet(info, config, _clock);

    private (IPEndPoint Data, IPEndPoint Service) Locate(StreamInfo stream)
    {
        foreach (var address in config.Families.Select(family => family == AddressFamily.InterNetwork ? stream.V4 : stream.V6))
        {
            if (address.DataPort > 0 && IPAddress.TryParse(address.Host, out var host))
            {
                return (new IPEndPoint(host, address.DataPort), new IPEndPoint(host, address.ServicePort));
            }
        }

        throw new LslException("it has no address in an IP version that the LSL configuration allows");
    }
}
