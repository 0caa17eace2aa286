namespace OnlineBci.Benchmarks;

/// <summary>A line of the table. Times are in microseconds.</summary>
/// <param name="MostRatio">The target: the most that our time may be, as a multiple of the peer's.</param>
internal sealed record Row(string Work, double Ours, string Peer, double Theirs, double MostRatio)
{
    public static string[] Headings => ["Work", "Ours, µs", "Peer", "Theirs, µs", "Result", "Target", "Met"];

    public string[] Cells =>
        [Work, Digits(Ours), Peer, Digits(Theirs), Words(Ours / Theirs), Words(MostRatio), Ours / Theirs <= MostRatio ? "yes" : "no"];

    private static string Digits(double time) => time < 10 ? $"{time:F2}" : time < 100 ? $"{time:F1}" : $"{time:F0}";

    private static string Words(double ratio) => ratio < 1 ? $"{1 / ratio:0.#} times faster" : $"{ratio:0.0#} times as long";
}
