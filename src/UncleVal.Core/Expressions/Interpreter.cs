using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace UncleVal.Expressions;

/// <summary>Executes a <see cref="VectorProgram"/>'s instructions on one tile.</summary>
internal static unsafe class Interpreter
{
    /// <summary>Lanes past <paramref name="count"/> are computed from stale values and never read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run<T>(VectorProgram.Instruction[] code, float* tile, int count)
        where T : unmanaged, ILanes<T>
    {
        nint vectors = (count + T.Count - 1) / T.Count;
        foreach (ref readonly VectorProgram.Instruction step in code.AsSpan())
        {
            T* y = (T*)(tile + step.Target);
            T* a = (T*)(tile + step.A);
            T* b = (T*)(tile + step.B);
            T* c = (T*)(tile + step.C);
            switch (step.Op)
            {
                case Op.Add:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = a[i] + b[i];
                    break;
                case Op.Subtract:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = a[i] - b[i];
                    break;
                case Op.Multiply:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = a[i] * b[i];
                    break;
                case Op.Divide:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = a[i] / b[i];
                    break;
                case Op.MultiplyAdd when step.Standardization is { } steps:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = steps.Apply(a[i]);
                    break;
                case Op.MultiplyAdd:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.Fma(a[i], b[i], c[i]);
                    break;
                case Op.Max:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.Max(a[i], b[i]);
                    break;
                case Op.Clamp:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.Clamp(a[i], b[i], c[i]);
                    break;
                case Op.Equal:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.IfEqual(a[i], b[i], 1f, 0f);
                    break;
                case Op.Fill:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = VectorMath.Fill(a[i], b[i]);
                    break;
                case Op.Sqrt:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.Sqrt(a[i]);
                    break;
                case Op.Abs:
                    for (nint i = 0; i < vectors; i++)
                        y[i] = T.Abs(a[i]);
                    break;
                case Op.Dense:
                    for (int i = 0; i < count; i += 2 * T.Count)
                        step.Layer!.Run<T>(tile + i);
                    break;
                case Op.Exp:
                    Exp(y, a, vectors);
                    break;
                case Op.Log:
                    Log(y, a, vectors);
                    break;
                case Op.Asinh:
                    Asinh(y, a, vectors);
                    break;
                case Op.Softplus:
                    Softplus(y, a, vectors);
                    break;
                case Op.Gelu:
                    Gelu(y, a, vectors);
                    break;
                default:
                    throw new UnreachableException();
            }
        }
    }

    // Each long function has a method of its own, so that the compiler's limit on inlining is not reached, and so that
    // only those which a model uses are compiled.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Exp<T>(T* y, T* x, nint vectors)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < vectors; i++)
            y[i] = VectorMath.Exp(x[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Log<T>(T* y, T* x, nint vectors)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < vectors; i++)
            y[i] = VectorMath.Log(x[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Asinh<T>(T* y, T* x, nint vectors)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < vectors; i++)
            y[i] = VectorMath.Asinh(x[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Softplus<T>(T* y, T* x, nint vectors)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < vectors; i++)
            y[i] = VectorMath.Softplus(x[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Gelu<T>(T* y, T* x, nint vectors)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < vectors; i++)
            y[i] = VectorMath.Gelu(x[i]);
    }
}
