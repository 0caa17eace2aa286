using OnlineBci.Learner.Ambm;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Learner;

public class AugmenterTests
{
    private readonly Augmenter _augmenter = new(new Random(1));
    private readonly Segment _silence = Segment.Zeros(4, 5000);

    [Fact]
    public void Gaussian_noise_has_deviation_one_half()
    {
        _augmenter.GaussianNoise(_silence, 1);
        Assert.Equal(0.5, Math.Sqrt(_silence.Values.Average(x => x * x)), 0.01);
    }

    [Fact]
    public void Shot_noise_hits_a_tenth_of_the_points_with_either_sign()
    {
        _augmenter.ShotNoise(_silence, 1);
        Assert.Equal([-1, 0, 1], _silence.Values.Distinct().Order());
        Assert.Equal(0.1, _silence.Values.Average(Math.Abs), 0.01);
    }

    [Fact]
    public void Impulse_noise_is_five_samples_up_and_five_down()
    {
        _augmenter.ImpulseNoise(_silence, 1);
        Assert.Equal([.. Enumerable.Repeat(0.5f, 5), .. Enumerable.Repeat(-0.5f, 5)], _silence[2].Trim(0).ToArray());
    }

    [Fact]
    public void Intensity_shrinks_magnitudes_by_one_and_stops_at_zero() =>
        Assert.Equal([2, 0, 0, -1.5f], After(Augmenter.Intensity, [3, 0.5f, -1, -2.5f]));

    [Fact]
    public void Contrast_scales_about_the_mean() => Close.To([6, 14], After(Augmenter.Contrast, [5, 15]), 1e-6);

    [Fact]
    public void The_elastic_warp_keeps_the_ends_and_changes_speed_by_up_to_a_tenth()
    {
        var warped = After(_augmenter.Elastic, [.. Enumerable.Range(0, 200).Select(t => (float)t)]);
        Assert.Equal((0, 199), (warped[0], warped[^1]));
        Assert.Equal(0.1, warped.Zip(warped[1..], (a, b) => Math.Abs(b - a - 1)).Max(), 0.002);
    }

    [Fact]
    public void A_copy_always_differs_and_the_original_never_changes()
    {
        var window = new Segment(2, Seeded.Noise(400, 1));
        Assert.All(Enumerable.Range(0, 100), _ => Assert.NotEqual(window.Values, _augmenter.Augment(window).Values));
        Assert.Equal(Seeded.Noise(400, 1), window.Values);
    }

    private static float[] After(Action<Segment, float> operation, float[] values)
    {
        operation(new Segment(1, values), 1);
        return values;
    }
}
