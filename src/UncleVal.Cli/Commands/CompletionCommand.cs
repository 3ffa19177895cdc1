using System.CommandLine;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Commands;

/// <summary>
/// <c>uncleval completion</c>. The script lists every command, option and choice, so a Tab never has to start the tool.
/// </summary>
internal static class CompletionCommand
{
    public static Command Create()
    {
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh or fish." };
        shell.AcceptOnlyFromAmong("bash", "zsh", "fish");
        var command = new Command("completion", "Print the script that makes Tab complete in a shell.") { shell };
        command.SetAction(parsed =>
        {
            Command root = parsed.RootCommandResult.Command;
            string script = parsed.GetRequiredValue(shell) switch
            {
                "bash" => Bash(root),
                "zsh" => "autoload -U +X bashcompinit && bashcompinit\n" + Bash(root),
                _ => Fish(root),
            };
            parsed.InvocationConfiguration.Output.Write(script + "\n");
        });
        return command;
    }

    private static string Bash(Command root)
    {
        var cases = new List<string>();
        foreach (Command command in root.Subcommands)
        {
            Option[] options = OptionsOf(command, root);
            foreach (Option option in options.Where(option => Choices.Of(option).Length > 0))
                cases.Add($"{command.Name}:{option.Name}:*) words='{string.Join(' ', Choices.Of(option))}' ;;");
            cases.Add($"{command.Name}:*:-*) words='{string.Join(' ', options.Select(option => option.Name))}' ;;");
        }
        IEnumerable<string> firstWords = root
            .Subcommands.Select(command => command.Name)
            .Concat(root.Options.Select(option => option.Name));

        // Where no word fits, "-o default" has the shell complete a file's name.
        return $$"""
            _uncleval() {
                local current="${COMP_WORDS[COMP_CWORD]}" previous="${COMP_WORDS[COMP_CWORD-1]}" words=
                # The shell splits --option=value into three words.
                if [ "$current" = "=" ]; then
                    current=
                elif [ "$previous" = "=" ]; then
                    previous="${COMP_WORDS[COMP_CWORD-2]}"
                fi
                if [ "$COMP_CWORD" -eq 1 ]; then
                    words='{{string.Join(' ', firstWords)}}'
                else
                    case "${COMP_WORDS[1]}:$previous:$current" in
                        {{string.Join("\n            ", cases)}}
                    esac
                fi
                COMPREPLY=($(compgen -W "$words" -- "$current"))
                [ -n "$words" ]
            }
            complete -o default -F _uncleval uncleval
            """;
    }

    private static string Fish(Command root)
    {
        var lines = new List<string>();
        foreach (Command command in root.Subcommands)
        {
            lines.Add($"-n __fish_use_subcommand -f -a {command.Name} -d {FishText(command.Description)}");
            foreach (Option option in OptionsOf(command, root))
            {
                string line = $"-n '__fish_seen_subcommand_from {command.Name}' -l {option.Name.TrimStart('-')}";
                if (Choices.TakesValue(option))
                    line += $" -r -a '{string.Join(' ', Choices.Of(option))}'";
                lines.Add($"{line} -d {FishText(option.Description)}");
            }
        }
        return string.Join('\n', lines.Select(line => "complete -c uncleval " + line));
    }

    private static string FishText(string? text) => $"'{text?.Replace(@"\", @"\\").Replace("'", @"\'")}'";

    private static Option[] OptionsOf(Command command, Command root) =>
        [.. command.Options.Where(option => !option.Hidden), .. root.Options.Where(option => option.Recursive)];
}
