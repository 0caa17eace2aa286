using OnlineBci.ShiftDetection;

namespace OnlineBci.Tests.ShiftDetection;

/// <summary>Signatures of 75 dimensions with unit noise, in which people differ by their level.</summary>
public class RecognitionTests
{
    private readonly Gallery _gallery = new();

    public RecognitionTests()
    {
        Signatures(0, 200, seed: 1).ForEach(signature => _gallery.Add(1, signature));
        Signatures(1.2, 200, seed: 2).ForEach(signature => _gallery.Add(2, signature));
    }

    [Fact]
    public void A_distance_is_the_squared_difference_of_levels_in_units_of_the_noise() =>
        Close.To([0.64, 4], _gallery.Compare(Signatures(2, 20, seed: 3)).Select(likeness => likeness.Distance), 0.3);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1.2, 2)]
    [InlineData(-1.5, null)]
    public void Clear_cases_are_decided_after_four_steps(double level, int? person) =>
        Assert.Equal(
            (person, true), Recognition.Of(Signatures(level, 4, seed: 3), _gallery) is var found ? (found.Person, found.IsSure) : default);

    [Fact]
    public void A_close_case_waits_and_is_decided_in_the_end()
    {
        var signatures = Signatures(-Math.Sqrt(_gallery.Threshold()), Recognition.MaxSteps, seed: 3);
        Assert.False(Recognition.Of(signatures[..4], _gallery).IsSure);
        Assert.True(Recognition.Of(signatures, _gallery).IsSure);
    }

    [Fact]
    public void Merging_keeps_both_looks_and_forgetting_removes_them_but_not_from_a_copy()
    {
        _gallery.Merge(2, into: 1);
        Assert.Equal(1, Recognition.Of(Signatures(1.2, 20, seed: 3), _gallery).Person);
        var copy = _gallery.Copy();
        _gallery.Forget(1);
        Assert.Null(Recognition.Of(Signatures(0, 20, seed: 3), _gallery).Person);
        Assert.Equal(1, Recognition.Of(Signatures(0, 20, seed: 3), copy).Person);
    }

    private static List<double[]> Signatures(double level, int steps, int seed) =>
        [.. Seeded.Noise(75 * steps, seed).Chunk(75).Select(noise => noise.Select(x => x + level).ToArray())];
}
