using UncleVal.Formats.Rows;
using UncleVal.Storage;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace UncleVal.Formats.Text;

/// <summary>The YAML header of an ECSV file.</summary>
/// <param name="Delimiter">A space or a comma.</param>
/// <param name="Columns">Each column's scalar attributes: name, datatype, subtype, unit.</param>
internal sealed record EcsvHeader(char Delimiter, List<Dictionary<string, string>> Columns)
{
    /// <summary>Reads events and builds no objects, so tags mean nothing and aliases cannot multiply.</summary>
    public static EcsvHeader Parse(string yaml)
    {
        try
        {
            return Parse(new Parser(new StringReader(yaml)));
        }
        catch (Exception e)
            when (e
                    is YamlException
                        or InvalidOperationException
                        or ArgumentException
                        or FormatException
                        or OverflowException
            )
        {
            throw new InvalidDataException(
                $"its header is not the YAML that ECSV prescribes ({ParseErrors.Printable(e.Message, 200)}). "
                    + "Write it again.",
                e
            );
        }
    }

    private static EcsvHeader Parse(Parser parser)
    {
        var header = new EcsvHeader(' ', []);
        parser.Consume<StreamStart>();
        parser.Consume<DocumentStart>();
        parser.Consume<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            string key = parser.Consume<Scalar>().Value;
            if (key == "delimiter")
            {
                string value = parser.Consume<Scalar>().Value;
                header = value is " " or "," or "\t" or ";" or "|"
                    ? header with
                    {
                        Delimiter = value[0],
                    }
                    : throw new InvalidDataException(
                        $"its delimiter is {ParseErrors.Quote(value)}. Write it with a space or a comma."
                    );
            }
            else if (key == "datatype")
            {
                parser.Consume<SequenceStart>();
                while (!parser.TryConsume<SequenceEnd>(out _))
                    header.Columns.Add(ReadScalars(parser));
            }
            else
            {
                Skip(parser);
            }
        }
        return header;
    }

    private static Dictionary<string, string> ReadScalars(Parser parser)
    {
        var scalars = new Dictionary<string, string>();
        parser.Consume<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            string key = parser.Consume<Scalar>().Value;
            if (parser.TryConsume<Scalar>(out Scalar? value))
                scalars[key] = value.Value;
            else
                Skip(parser);
        }
        return scalars;
    }

    private static void Skip(Parser parser)
    {
        int depth = 0;
        do
        {
            depth = TableLimits.Check(
                depth + parser.Consume<ParsingEvent>().NestingIncrease,
                TableLimits.Nesting,
                "the header's nesting"
            );
        } while (depth > 0);
    }
}
