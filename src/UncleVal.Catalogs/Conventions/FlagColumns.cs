using UncleVal.Conventions.Surveys;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>A rule, and the column that it applies to.</summary>
internal sealed record FlagColumn(TableColumn Column, FlagRule Rule)
{
    /// <summary>What a summary calls the cut. It is the same for a struct's field as for a nest's.</summary>
    public string Name => Column.Name[(Column.Name.LastIndexOf('.') + 1)..];

    /// <summary>
    /// Whether each value marks its measurement. The result may be the buffer or the column's own array.
    /// </summary>
    public bool[] Marks(TypedColumn values, ref bool[] buffer)
    {
        if (Rule is { MarksNumber: null, MarksText: null })
            return values.Flags();
        Span<bool> marks = Buffers.Reserve(ref buffer, values.Data.Count).AsSpan(0, values.Data.Count);
        marks.Clear();
        if (values.Data is TextData text && Rule.MarksText is { } marksText)
        {
            for (int i = 0; i < marks.Length; i++)
                marks[i] = text[i] is { } word && marksText(word.Trim());
        }
        else if (Rule.MarksNumber is { } marksNumber)
        {
            double[] numbers = values.Doubles();
            for (int i = 0; i < marks.Length; i++)
                marks[i] = marksNumber(numbers[i]);
        }
        return buffer;
    }
}

/// <summary>The columns that mark a catalog's measurements as bad, as doubtful or as limits.</summary>
internal sealed class FlagColumns
{
    /// <summary>The alert schema names the science flux's flag after the measurement algorithm.</summary>
    private const string AlertScienceFlag = "forced_PsfFlux_flag";

    private readonly PhotometryColumns photometry;
    private readonly List<FlagColumn> applied = [];
    private readonly List<string> missing = [];

    public FlagColumns(PhotometryColumns photometry, ColumnFinder scalars, IReadOnlyList<string>? chosen)
    {
        this.photometry = photometry;
        SurveyConvention survey = photometry.Survey;

        // A rule on another photometry column seldom says anything about the column that is being read.
        NonDetections = Present(survey.NonDetections.Union(PlainTables.Any.NonDetections))
            .FindAll(rule =>
                rule.Column == photometry.Value
                || rule.Rule.SpoilsEveryFlux
                || !survey.Photometry.Any(names => names.Value == rule.Rule.Column)
            );
        if (chosen is null)
        {
            AddUsual();
            Recommended = Present(survey.RecommendedFlags);
            return;
        }
        foreach (string name in chosen)
        {
            TableColumn? column = Columns.Find(name) ?? scalars.Find(name);
            FlagColumn? usual = Present(survey.Flags).Find(flag => flag.Column == column);
            Expect(column, usual?.Rule ?? new FlagRule(name));
        }
    }

    /// <summary>The flags that make a measurement unusable.</summary>
    public IReadOnlyList<FlagColumn> Applied => applied;

    /// <summary>The flags that would be applied if the catalog had them.</summary>
    public IReadOnlyList<string> Missing => missing;

    /// <summary>The flags that leave a measurement usable, but out of default training and evaluation.</summary>
    public IReadOnlyList<FlagColumn> Recommended { get; } = [];

    public IReadOnlyList<FlagColumn> NonDetections { get; }

    private ColumnFinder Columns => photometry.Columns;

    private void AddUsual()
    {
        SurveyConvention survey = photometry.Survey;
        TableColumn[] fluxes = photometry.Science is { } science ? [photometry.Value, science] : [photometry.Value];
        string[] own = [.. fluxes.Select(flux => Columns.NameOf(flux) + "_flag")];
        if (!survey.IsStrict || !photometry.IsSurveysOwn)
        {
            IEnumerable<FlagRule> rules = own.Select(name => new FlagRule(name)).Concat(survey.Flags);
            applied.AddRange(Present(rules.Concat(PlainTables.Any.Flags)).DistinctBy(flag => flag.Column));
            return;
        }

        foreach (string name in own.Concat(survey.ExpectedFlags))
            Expect(Columns.Find(name), new FlagRule(name));
        applied.AddRange(Present(survey.Flags));
        if (
            own.Contains("scienceFlux_flag", StringComparer.OrdinalIgnoreCase)
            && Present([new(AlertScienceFlag)]) is [var flag]
        )
        {
            applied.Add(flag);
            missing.RemoveAll(name => name.Equals("scienceFlux_flag", StringComparison.OrdinalIgnoreCase));
        }
    }

    private void Expect(TableColumn? column, FlagRule rule)
    {
        if (column is null)
            missing.Add(rule.Column);
        else if (!applied.Exists(flag => flag.Column == column))
            applied.Add(new FlagColumn(column, rule));
    }

    /// <summary>The rules for this image whose column is there, in a type that they can test.</summary>
    private List<FlagColumn> Present(IEnumerable<FlagRule> rules)
    {
        List<FlagColumn> present = [];
        foreach (FlagRule rule in rules.Where(rule => (rule.Image ?? photometry.Image) == photometry.Image))
        {
            if (Columns.Find(rule.Column) is not { Kind: not ValueKind.Unsupported } column)
                continue;
            if (column.Kind != ValueKind.Text || rule.MarksText is not null || column == photometry.Error)
                present.Add(new FlagColumn(column, rule));
        }
        return present;
    }
}
