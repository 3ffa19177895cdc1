using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>
/// The sums Σ cᵢ·exp(2πi·k·xᵢ) for k = 0, 1, 2, …, a block at a time, by a non-uniform FFT: each term is spread onto a
/// regular grid with a Gaussian, whose transform is then divided out (Dutt and Rokhlin 1993; Greengard and Lee 2004).
/// Blocks are small enough to stay in the processor's cache, and neighbouring k share a vector.
/// </summary>
internal sealed class FourierSums : IDisposable
{
    /// <summary>The cells that one term reaches. Ten leave an error of about 10⁻⁵ of Σ|c|.</summary>
    private const int Reach = 10;

    /// <summary>The Gaussian's variance in cells², at which its cut tails and its aliases do equal harm.</summary>
    private const double KernelVariance = Reach / (3 * Math.PI);

    private const int ShortestGrid = 256;
    private const int LongestGrid = 16_384;

    private readonly int length;
    private readonly LaneFft fft;
    private readonly ComplexLanes[] grid;
    private readonly ComplexLanes[] terms;
    private readonly Complex[] blockPhases;
    private readonly Complex[] blockSteps;
    private readonly int[] firstCells;
    private readonly float[] kernels;
    private readonly float[] corrections;

    /// <param name="positions">Each x, which is a time multiplied by the step in frequency.</param>
    /// <param name="coefficients">Each c.</param>
    public FourierSums(ReadOnlySpan<double> positions, ReadOnlySpan<double> coefficients)
    {
        // With about as many cells as terms, the spreading and the transform take similar times.
        int count = positions.Length;
        length = ShortestGrid;
        while (length < 2 * count && length < LongestGrid)
            length *= 4;
        fft = LaneFft.OfLength(length);
        grid = ArrayPool<ComplexLanes>.Shared.Rent(length + Reach);
        terms = new ComplexLanes[count];
        blockPhases = new Complex[count];
        blockSteps = new Complex[count];
        firstCells = new int[count];
        kernels = new float[count * Reach];
        for (int i = 0; i < count; i++)
            Prepare(i, positions[i], (float)coefficients[i]);

        corrections = new float[BlockLength];
        for (int j = 0; j < BlockLength; j++)
        {
            double angle = 2 * Math.PI * (j - (BlockLength / 2)) / length;
            double transform = Math.Sqrt(2 * Math.PI * KernelVariance) * Math.Exp(-KernelVariance * angle * angle / 2);
            corrections[j] = (float)(1 / transform);
        }
    }

    /// <summary>The vectors in a block. Only the middle half of a transform is free of aliases.</summary>
    public int BlockLength => length / 2;

    /// <summary>The sums for the present block's vector of this index.</summary>
    public ComplexLanes this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => grid[fft.Places[(index - (length >> 2)) & (length - 1)]] * corrections[index];
    }

    /// <summary>Computes the next block, which at first is the one that starts with k = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        Array.Clear(grid, 0, length + Reach);
        for (int i = 0; i < terms.Length; i++)
        {
            ComplexLanes term = terms[i].Turned((float)blockPhases[i].Real, (float)blockPhases[i].Imaginary);
            blockPhases[i] *= blockSteps[i];
            Span<ComplexLanes> cells = grid.AsSpan(firstCells[i], Reach);
            ReadOnlySpan<float> kernel = kernels.AsSpan(i * Reach, Reach);
            for (int cell = 0; cell < Reach; cell++)
                cells[cell] += term * kernel[cell];
        }

        // The grid is periodic, so what ran past its end belongs at its start.
        for (int cell = 0; cell < Reach; cell++)
            grid[cell] += grid[length + cell];
        fft.Transform(grid);
    }

    public void Dispose() => ArrayPool<ComplexLanes>.Shared.Return(grid);

    private void Prepare(int i, double position, float coefficient)
    {
        Vector<float> angles = Vector<float>.Indices * (float)(2 * Math.PI * position);
        (Vector<float> sin, Vector<float> cos) = Vector.SinCos(angles);
        terms[i] = new ComplexLanes(cos, sin) * coefficient;

        // From one vector to the next, k grows by the number of lanes.
        double turns = position * Vector<float>.Count;
        blockPhases[i] = Complex.FromPolarCoordinates(1, Math.PI * turns * BlockLength);
        blockSteps[i] = blockPhases[i] * blockPhases[i];

        double centre = turns * length;
        double first = Math.Ceiling(centre - (Reach / 2.0));
        firstCells[i] = (int)first & (length - 1);
        for (int cell = 0; cell < Reach; cell++)
        {
            double distance = first + cell - centre;
            kernels[(i * Reach) + cell] = MathF.Exp((float)(-distance * distance / (2 * KernelVariance)));
        }
    }
}
