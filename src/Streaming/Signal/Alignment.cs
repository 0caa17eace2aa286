using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineBci.Streaming.Signal;

/// <param name="Whitens">Otherwise the signal is only scaled to unit power.</param>
/// <param name="MemoryBlocks">How many blocks the running means remember.</param>
public sealed record AlignmentRule(bool Whitens, int MemoryBlocks, FilterBank Bank);

/// <summary>
/// Makes everyone's EEG alike, and unitless: it is whitened by the inverse square root of the person's running mean covariance,
/// as a whole and band by band. It needs no labels. Immutable.
/// </summary>
public sealed class Alignment
{
    private const double Shrinkage = 0.002;
    private const float MaxDeviations = 50;
    private const int BlocksKeptOnRefit = 20;

    private readonly AlignmentRule _rule;
    private readonly int _blocks;

    // The whole signal's, then each band's. Empty before the first block.
    private readonly RunningWhitener[] _whiteners;
    private readonly SpatialFilter? _filter;

    public Alignment(AlignmentRule rule)
        : this(rule, 0, [])
    {
    }

    private Alignment(AlignmentRule rule, int blocks, RunningWhitener[] whiteners)
    {
        (_rule, _blocks, _whiteners) = (rule, blocks, whiteners);
        _filter = blocks > 0 ? new SpatialFilter(whiteners[0].Whitener) : null;
    }

    public FilterBank Bank => _rule.Bank;

    public int Blocks => _blocks;

    /// <summary>The running mean covariances, row by row: the whole signal's, then each band's.</summary>
    public IEnumerable<double[]> Means => _whiteners.Select(whitener => whitener.Mean.ToRowMajorArray());

    /// <summary>The entries of the whole signal's whitener, which is symmetric. There is none before the first block.</summary>
    public ReadOnlySpan<double> Whitener => _whiteners[0].Whitener.AsColumnMajorArray();

    public ReadOnlySpan<double> WhitenerOf(int band) => _whiteners[band + 1].Whitener.AsColumnMajorArray();

    /// <summary>An alignment under the same rule that goes on from saved <see cref="Blocks"/> and <see cref="Means"/>.</summary>
    public Alignment Resume(int blocks, IEnumerable<double[]> means) => new(
        _rule, Math.Min(blocks, _rule.MemoryBlocks), [.. means.Select((mean, i) => Start(Covariance.FromEntries(mean), i))]);

    public Alignment Add(Segment block)
    {
        Matrix<double>[] covariances = [Covariance.Of(block), .. Bank.Covariances(block)];
        var blocks = Math.Min(_blocks + 1, _rule.MemoryBlocks);
        return new Alignment(_rule, blocks, [.. covariances.Select((covariance, i) => _blocks == 0
            ? Start(covariance, i)
            : _whiteners[i].Add(covariance, 1.0 / blocks))]);
    }

    /// <summary>For a cap that was put on again: the same to begin with, but quick to change.</summary>
    public Alignment Loosened() => new(_rule, Math.Min(_blocks, BlocksKeptOnRefit), _whiteners);

    /// <summary>The result is clipped far above any EEG, so that a railed amplifier overflows nothing downstream.</summary>
    public Segment Apply(Segment signal)
    {
        var aligned = (_filter ?? Add(signal)._filter!).Apply(signal);
        TensorPrimitives.Clamp(aligned.Values, -MaxDeviations, MaxDeviations, aligned.Values);
        return aligned;
    }

    /// <summary>A window's covariance in each band, relative to the person's usual one, which becomes the identity.</summary>
    public Matrix<double>[] RecentredCovariances(Segment window) => _blocks == 0
        ? Add(window).RecentredCovariances(window)
        : [.. Bank.Covariances(window).Select((covariance, band) => covariance.Congruent(_whiteners[band + 1].Whitener))];

    private RunningWhitener Start(Matrix<double> mean, int index) => new(mean, index > 0 || _rule.Whitens ? Shrinkage : 1);
}
