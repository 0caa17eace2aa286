using CsCheck;

namespace OnlineBci.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same generated cases every time, and shows the case that fails.</summary>
    public static void ForAll<T>(this Gen<T> generator, Action<T> property, int cases = 50)
    {
        var random = new PCG(1, 20_261_220);
        for (var i = 0; i < cases; i++)
        {
            var value = generator.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Case {i} failed: {Check.Print(value)}", error);
            }
        }
    }

    public static Gen<double> OneOf(params double[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    public static float[] Noise(int count, int seed, double deviation = 1)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (float)MathNet.Numerics.Distributions.Normal.Sample(random, 0, deviation))];
    }

    /// <summary>A copy with a few bytes changed, or cut short.</summary>
    public static byte[] Mutate(byte[] original, int seed, int within = int.MaxValue)
    {
        var random = new Random(seed);
        var bytes = original[..(seed % 7 == 0 ? random.Next(original.Length) : original.Length)];
        for (var changes = random.Next(1, 5); changes > 0 && bytes.Length > 0; changes--)
        {
            bytes[random.Next(Math.Min(within, bytes.Length))] =
                (byte)(random.Next(2) == 0 ? random.Next(256) : "0919-. e\0\u007f"[random.Next(10)]);
        }

        return bytes;
    }
}
