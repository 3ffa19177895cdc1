namespace UncleVal.Formats.Text;

/// <summary>
/// Delimited text as people type it, made into the strict CSV that the parser takes. Outside quotes, every line ends
/// with '\n', the spaces before a field or after its closing quote go, and with a space as the delimiter any run of
/// blanks is one.
/// </summary>
internal sealed class TidyText(TextReader source, char delimiter, int skippedLines, bool escapesQuotes = false)
    : TextReader
{
    private const char EndOfFileMark = '\u001A';

    private readonly char[] input = new char[1 << 11];
    private int position;
    private int length;
    private State state = State.LineStart;
    private bool afterReturn;

    private enum State
    {
        LineStart,
        FieldStart,
        Plain,
        Quoted,
        Closed,

        /// <summary>After a field and before the next, when blanks delimit.</summary>
        Gap,
    }

    public override int Read(char[] buffer, int index, int count)
    {
        Span<char> output = buffer.AsSpan(index, count);
        int written = 0;
        while (written < count && (position < length || Refill()))
        {
            char c = input[position];
            if (c > '"' && state <= State.Plain && skippedLines == 0)
            {
                written += CopyPlain(output[written..]);
            }
            else if (state == State.Gap && c is not (' ' or '\t' or '\r' or '\n' or EndOfFileMark))
            {
                output[written++] = ' ';
                state = State.FieldStart;
            }
            else
            {
                position++;
                if (Keep(ref c))
                    output[written++] = c;
            }
        }
        return written;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            source.Dispose();
        base.Dispose(disposing);
    }

    private bool Refill()
    {
        position = 0;
        length = source.Read(input, 0, input.Length);
        return length > 0;
    }

    /// <summary>The fast path: all up to the next quote, blank or control character.</summary>
    private int CopyPlain(Span<char> output)
    {
        ReadOnlySpan<char> run = input.AsSpan(position, Math.Min(length - position, output.Length));
        run = run.IndexOfAnyInRange('\0', '"') is >= 0 and int end ? run[..end] : run;
        run.CopyTo(output);
        position += run.Length;
        state = run[^1] == delimiter ? State.FieldStart : State.Plain;
        afterReturn = false;
        return run.Length;
    }

    private bool Keep(ref char c)
    {
        if (state == State.Quoted)
        {
            // A backslash before a quote becomes the first of two quotes.
            if (escapesQuotes && c == '\\' && (position < length || Refill()) && input[position] == '"')
                c = '"';
            state = c == '"' ? State.Closed : State.Quoted;
            return true;
        }
        bool endsPair = afterReturn && c == '\n';
        afterReturn = c == '\r';
        if (endsPair || c == EndOfFileMark)
            return false;
        if (c is '\r' or '\n')
        {
            c = '\n';
            state = State.LineStart;
            bool kept = skippedLines == 0;
            skippedLines -= kept ? 0 : 1;
            return kept;
        }
        if (skippedLines > 0)
            return false;
        if (delimiter == ' ' && c is ' ' or '\t')
        {
            state = state == State.LineStart ? State.LineStart : State.Gap;
            return false;
        }
        if (c == ' ' && state != State.Plain)
            return false;
        state =
            c == delimiter ? State.FieldStart
            : c == '"' && state != State.Plain ? State.Quoted
            : State.Plain;
        return true;
    }
}
