using UncleVal.Cli.Help;

namespace UncleVal.Cli.Tests;

public class UsageErrorsTests
{
    [TestCase("evalute sim", "Unrecognized command 'evalute'. Did you mean 'evaluate'?")]
    [TestCase("trian", "Did you mean 'train'?")]
    [TestCase("frobnicate", "The commands are demo, ")]
    [TestCase("train sim --ot m.zip", "Unrecognized option '--ot'. Did you mean '--out'?")]
    [TestCase("train sim --output=m.zip", "Unrecognized option '--output'. Did you mean '--out'?")]
    [TestCase("simulate --out d --ojbects 5", "Did you mean '--objects'?")]
    [TestCase("simulate --out d --zzz", "Unrecognized option '--zzz'. See 'uncleval simulate --help'.")]
    [TestCase("train sim m.zip", "Did you mean '--out m.zip'?")]
    [TestCase("score sim m.zip scored", "Did you mean '--model m.zip --out scored'?")]
    [TestCase("evaluate sim m.zip", "Did you mean '--model m.zip'?")]
    [TestCase("train a.csv b.csv --out m.zip", "give their folder")]
    [TestCase("train sim --bands g r", "'--out' is required")]
    [TestCase("train sim --out m.zip --image diff", "not 'diff'. Did you mean 'difference'?")]
    [TestCase("train sim --out m.zip --seed x", "--seed takes a whole number, not 'x'.")]
    public void AMistakeIsNamedWithItsRemedy(string line, string expected) =>
        Assert.That(UsageErrors.Explain(Runner.Parse(line.Split(' '))), Does.Contain(expected));

    [TestCase("train sim --out m.zip --loss marginal-liklihood", "Did you mean 'marginal-likelihood'?")]
    [TestCase("train sim --out m.zip --variability-filter clasic", "Did you mean 'classic'?")]
    [TestCase("train sim --out m.onnx", "'uncleval export m.zip --out m.onnx'")]
    [TestCase("simulate --out ", "--out is blank")]
    public void AMistakeThatOnlyTheCommandFindsIsBadUsageToo(string line, string expected)
    {
        Command run = Command.Uncleval(line.Split(' '));
        Assert.That(run.Error, Does.Contain(expected));
        Assert.That(run.ExitCode, Is.EqualTo(2));
    }
}
