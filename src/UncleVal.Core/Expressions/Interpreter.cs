using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using V = System.Numerics.Vector<float>;

namespace UncleVal.Expressions;

/// <summary>Executes a <see cref="VectorProgram"/>'s instructions on one tile.</summary>
internal static unsafe class Interpreter
{
    /// <summary>Lanes past <paramref name="count"/> are computed from stale values and never read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(ReadOnlySpan<VectorProgram.Instruction> code, float* slots, int count, int vectorBits)
    {
        nint n = (count + V.Count - 1) / V.Count;
        foreach (ref readonly VectorProgram.Instruction step in code)
        {
            V* y = (V*)(slots + step.Target), a = (V*)(slots + step.A), b = (V*)(slots + step.B), c = (V*)(slots + step.C);
            switch (step.Op)
            {
                case Op.Add:
                    for (nint i = 0; i < n; i++)
                        y[i] = a[i] + b[i];
                    break;
                case Op.Subtract:
                    for (nint i = 0; i < n; i++)
                        y[i] = a[i] - b[i];
                    break;
                case Op.Multiply:
                    for (nint i = 0; i < n; i++)
                        y[i] = a[i] * b[i];
                    break;
                case Op.Divide:
                    for (nint i = 0; i < n; i++)
                        y[i] = a[i] / b[i];
                    break;
                case Op.MultiplyAdd:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.MultiplyAddEstimate(a[i], b[i], c[i]);
                    break;
                case Op.Max:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.MaxNative(a[i], b[i]);
                    break;
                case Op.Clamp:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.ClampNative(a[i], b[i], c[i]);
                    break;
                case Op.Equal:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.Equals<float>(a[i], b[i]) & V.One;
                    break;
                case Op.Fill:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.ConditionalSelect(Vector.IsFinite(a[i]), a[i], b[i]);
                    break;
                case Op.Sqrt:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.SquareRoot(a[i]);
                    break;
                case Op.Abs:
                    for (nint i = 0; i < n; i++)
                        y[i] = Vector.Abs(a[i]);
                    break;
                case Op.Dense:
                    step.Layer!.Run(slots, count, vectorBits);
                    break;
                default:
                    Transcendental(step.Op, y, a, n);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transcendental(Op op, V* y, V* a, nint n)
    {
        switch (op)
        {
            case Op.Exp:
                for (nint i = 0; i < n; i++)
                    y[i] = VectorMath.Exp(a[i]);
                break;
            case Op.Log:
                for (nint i = 0; i < n; i++)
                    y[i] = VectorMath.Log(a[i]);
                break;
            case Op.Asinh:
                for (nint i = 0; i < n; i++)
                    y[i] = VectorMath.Asinh(a[i]);
                break;
            case Op.Softplus:
                for (nint i = 0; i < n; i++)
                    y[i] = VectorMath.Softplus(a[i]);
                break;
            case Op.Gelu:
                for (nint i = 0; i < n; i++)
                    y[i] = VectorMath.Gelu(a[i]);
                break;
            default:
                throw new UnreachableException();
        }
    }
}
