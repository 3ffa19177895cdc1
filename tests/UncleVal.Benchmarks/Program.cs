using UncleVal.Benchmarks.Accuracy;

switch (args)
{
    case ["accuracy"]:
        AccuracyTable.Run(Console.Out);
        return 0;
    default:
        Console.Error.WriteLine("Name one of: accuracy.");
        return 2;
}
