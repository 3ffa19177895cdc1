using Mono.Cecil;

namespace UncleVal.Architecture.Tests;

public class TorchSharpTests
{
    /// <summary>TorchSharp's operators pass through this many overloads at most.</summary>
    private const int MaxDepth = 4;

    /// <summary>See HeldScalars. The crash that this prevents is too rare for a test to meet it.</summary>
    [Test]
    public void NoCallMakesAScalarThatWeCannotHold()
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var ours = ModuleDefinition.ReadModule(
            Path.Join(AppContext.BaseDirectory, "UncleVal.dll"),
            new ReaderParameters { AssemblyResolver = resolver }
        );
        MethodReference[] calls = [.. ours.GetTypes().SelectMany(type => type.Methods).SelectMany(TorchCallsOf)];
        TypeDefinition tensor = calls.First(call => call.DeclaringType.Name == "Tensor").DeclaringType.Resolve();

        Assert.That(tensor.Methods.Where(method => MakesAScalar(method, MaxDepth)), Is.Not.Empty);
        Assert.That(calls.Where(call => MakesAScalar(call, MaxDepth)).Select(call => call.FullName), Is.Empty);
        Assert.That(calls.Select(call => call.DeclaringType.Name), Has.None.EqualTo("optim"));
    }

    private static bool MakesAScalar(MethodReference method, int depth) =>
        depth > 0
        && !ReturnsAScalar(method)
        && TorchCallsOf(method.Resolve()).Any(call => ReturnsAScalar(call) || MakesAScalar(call, depth - 1));

    private static bool ReturnsAScalar(MethodReference method) => method.ReturnType.Name == "Scalar";

    private static IEnumerable<MethodReference> TorchCallsOf(MethodDefinition? method) =>
        (method?.Body?.Instructions ?? [])
            .Select(instruction => instruction.Operand)
            .OfType<MethodReference>()
            .Where(call => call.DeclaringType.FullName.StartsWith("TorchSharp.", StringComparison.Ordinal));
}
