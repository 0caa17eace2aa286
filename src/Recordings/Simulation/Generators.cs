using MathNet.Numerics.Distributions;

namespace OnlineBci.Recordings.Simulation;

/// <summary>The time courses of simulated sources. Each call of a returned function gives the next sample.</summary>
internal sealed class Generators(Random random, double rateHz)
{
    public Func<double> White(double deviation) => () => Normal.Sample(random, 0, deviation);

    /// <summary>Power falling as 1/f: a sum of equally strong relaxations, two octaves apart from 0.25 Hz on.</summary>
    public Func<double> Pink(double deviation)
    {
        var decays = Enumerable.Range(0, 5).Select(i => Math.Exp(-2 * Math.PI * 0.25 * Math.Pow(4, i) / rateHz)).ToArray();
        var levels = new double[decays.Length];
        var noise = White(deviation / Math.Sqrt(decays.Length));
        return () =>
        {
            for (var i = 0; i < levels.Length; i++)
            {
                levels[i] = decays[i] * levels[i] + Math.Sqrt(1 - decays[i] * decays[i]) * noise();
            }

            return levels.Sum();
        };
    }

    /// <summary>A rhythm that waxes and wanes: a damped oscillator driven by noise.</summary>
    public Func<double> Rhythm(double hz, double bandwidthHz, double deviation)
    {
        var radius = Math.Exp(-Math.PI * bandwidthHz / rateHz);
        var turn = System.Numerics.Complex.FromPolarCoordinates(radius, 2 * Math.PI * hz / rateHz);
        var noise = White(deviation * Math.Sqrt(2 * (1 - radius * radius)));
        var state = System.Numerics.Complex.Zero;
        return () => (state = state * turn + noise()).Real;
    }

    /// <summary>Smooth bumps of 0.3 s at random moments.</summary>
    public Func<double> Blinks(double perMinute, double height)
    {
        var length = (int)(0.3 * rateHz);
        var progress = length;
        return () =>
        {
            progress = progress < length ? progress + 1 : random.NextDouble() < perMinute / 60 / rateHz ? 0 : length;
            return height * Math.Pow(Math.Sin(Math.PI * progress / length), 2);
        };
    }

    public Func<double> Hum(double hz, double amplitude)
    {
        var sample = 0L;
        return () => amplitude * Math.Sin(2 * Math.PI * hz * sample++ / rateHz);
    }
}
