using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace UncleVal.Expressions;

/// <summary>Executes a <see cref="VectorProgram"/>'s instructions on one tile.</summary>
internal static unsafe class Interpreter
{
    /// <summary>
    /// Every instruction is written out for two vectors, which are a whole tile of <see cref="WideLanes"/>. Lanes past
    /// <paramref name="count"/> are computed from stale values and never read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run<T>(VectorProgram.Instruction[] code, float* tile, int count)
        where T : unmanaged, ILanes<T>
    {
        foreach (ref readonly VectorProgram.Instruction step in code.AsSpan())
        {
            for (float* slots = tile; slots < tile + count; slots += 2 * T.Count)
            {
                T* y = (T*)(slots + step.Target), a = (T*)(slots + step.A), b = (T*)(slots + step.B), c = (T*)(slots + step.C);
                switch (step.Op)
                {
                    case Op.Add:
                        (y[0], y[1]) = (a[0] + b[0], a[1] + b[1]);
                        break;
                    case Op.Subtract:
                        (y[0], y[1]) = (a[0] - b[0], a[1] - b[1]);
                        break;
                    case Op.Multiply:
                        (y[0], y[1]) = (a[0] * b[0], a[1] * b[1]);
                        break;
                    case Op.Divide:
                        (y[0], y[1]) = (a[0] / b[0], a[1] / b[1]);
                        break;
                    case Op.MultiplyAdd when step.Standardization is { } steps:
                        (y[0], y[1]) = (steps.Apply(a[0]), steps.Apply(a[1]));
                        break;
                    case Op.MultiplyAdd:
                        (y[0], y[1]) = (T.Fma(a[0], b[0], c[0]), T.Fma(a[1], b[1], c[1]));
                        break;
                    case Op.Max:
                        (y[0], y[1]) = (T.Max(a[0], b[0]), T.Max(a[1], b[1]));
                        break;
                    case Op.Clamp:
                        (y[0], y[1]) = (T.Clamp(a[0], b[0], c[0]), T.Clamp(a[1], b[1], c[1]));
                        break;
                    case Op.Equal:
                        (y[0], y[1]) = (T.IfEqual(a[0], b[0], 1f, 0f), T.IfEqual(a[1], b[1], 1f, 0f));
                        break;
                    case Op.Fill:
                        (y[0], y[1]) = (VectorMath.Fill(a[0], b[0]), VectorMath.Fill(a[1], b[1]));
                        break;
                    case Op.Sqrt:
                        (y[0], y[1]) = (T.Sqrt(a[0]), T.Sqrt(a[1]));
                        break;
                    case Op.Abs:
                        (y[0], y[1]) = (T.Abs(a[0]), T.Abs(a[1]));
                        break;
                    case Op.Dense:
                        step.Layer!.Run<T>(slots);
                        break;
                    case Op.Exp:
                        Exp(y, a);
                        break;
                    case Op.Log:
                        Log(y, a);
                        break;
                    case Op.Asinh:
                        Asinh(y, a);
                        break;
                    case Op.Softplus:
                        Softplus(y, a);
                        Softplus(y + 1, a + 1);
                        break;
                    case Op.Gelu:
                        Gelu(y, a);
                        Gelu(y + 1, a + 1);
                        break;
                    default:
                        throw new UnreachableException();
                }
            }
        }
    }

    // Each long function has a method of its own, so that the compiler's limit on inlining is not reached, and so that only
    // those which a model uses are compiled.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Exp<T>(T* y, T* x)
        where T : unmanaged, ILanes<T> => (y[0], y[1]) = (VectorMath.Exp(x[0]), VectorMath.Exp(x[1]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Log<T>(T* y, T* x)
        where T : unmanaged, ILanes<T> => (y[0], y[1]) = (VectorMath.Log(x[0]), VectorMath.Log(x[1]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Asinh<T>(T* y, T* x)
        where T : unmanaged, ILanes<T> => (y[0], y[1]) = (VectorMath.Asinh(x[0]), VectorMath.Asinh(x[1]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Softplus<T>(T* y, T* x)
        where T : unmanaged, ILanes<T> => *y = VectorMath.Softplus(*x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Gelu<T>(T* y, T* x)
        where T : unmanaged, ILanes<T> => *y = VectorMath.Gelu(*x);
}
