using UncleVal.Benchmarks.Accuracy;
using UncleVal.Benchmarks.Peers;
using UncleVal.Benchmarks.Periods;
using UncleVal.Benchmarks.Speed;

switch (args)
{
    case ["accuracy", .. var words]:
        AccuracyTable.Run(Console.Out, words);
        return 0;
    case ["surveys", .. var names]:
        SurveyTable.Run(Console.Out, Named(names));
        return 0;
    case ["periods", "speed", .. var sets]:
        PeriodSpeed.Run(Console.Out, sets);
        return 0;
    case ["periods", .. var sets]:
        PeriodAccuracy.Run(Console.Out, sets);
        return 0;
    case ["losses"]:
        LossComparison.Run(Console.Out);
        return 0;
    case ["speed", .. var groups]:
        using (var table = new SpeedTable())
            table.Run(Console.Out, groups);
        return 0;
    case ["scale", .. var names]:
        ScaleTable.Run(Console.Out, names);
        return 0;
    case ["peer", "sum", var catalog]:
        DuckDbPeer.Sum(catalog);
        return 0;
    case ["peer", "rewrite", var input, var output]:
        ParquetPeer.Rewrite([input], output);
        return 0;
    default:
        Console.Error.WriteLine("Name one of: accuracy, surveys, periods, losses, speed, scale.");
        return 2;
}

// The real surveys whose names hold any of the words, or all of them.
static IEnumerable<RealSurvey> Named(string[] words) =>
    RealSurvey.All.Where(survey =>
        words.Length == 0 || words.Any(word => survey.Name.Contains(word, StringComparison.OrdinalIgnoreCase))
    );
