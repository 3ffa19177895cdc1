using NUnit.Framework;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace UncleVal.Testing;

/// <summary>
/// Marks a test that takes about ten seconds or more, such as a fit at full size. It is skipped unless
/// UNCLEVAL_LONG_TESTS or UNCLEVAL_REQUIRE_ALL is 1, so that a first run of the tests is short.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class LongAttribute : NUnitAttribute, IApplyToTest
{
    private static readonly string[] Switches = ["UNCLEVAL_LONG_TESTS", "UNCLEVAL_REQUIRE_ALL"];

    public void ApplyToTest(Test test)
    {
        if (!Switches.Any(name => Environment.GetEnvironmentVariable(name) == "1"))
            new IgnoreAttribute("Needs more time: set UNCLEVAL_LONG_TESTS to 1.").ApplyToTest(test);
    }
}
