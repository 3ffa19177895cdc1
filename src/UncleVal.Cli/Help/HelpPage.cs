namespace UncleVal.Cli.Help;

/// <summary>What a command's short help shows.</summary>
/// <param name="CommonOptions">
/// The options that most people need, with spaces between them. A required option is always shown.
/// </param>
/// <param name="Examples">Command lines, without the tool's name.</param>
internal sealed record HelpPage(string CommonOptions, params string[] Examples)
{
    /// <summary>The reading options that a catalog from an unfamiliar source most often needs.</summary>
    private const string Reading = "--bands --survey --flux-unit --column";

    public static HelpPage Of(string command) =>
        command switch
        {
            "uncleval" => new("--version", "demo", "train my_light_curves/ --out model.zip"),
            "demo" => new("--out --overwrite", "demo", "demo --out first_try"),
            "simulate" => new(
                "--objects --epochs --seed --variables --flat --overwrite",
                "simulate --out survey",
                "simulate --out small --objects 2000 --epochs 20 --variables 0.05"
            ),
            "fetch" => new(
                "--cone --query --schema --token-file --overwrite",
                "fetch --service https://data.lsst.cloud/api/tap --cone 53.13 -28.10 600 --out ecdfs",
                "fetch --service https://data.lsst.cloud/api/tap --query \"SELECT * FROM dp1.Visit\" --out v.csv"
            ),
            "inspect" => new($"--json --image --cone {Reading}", "inspect survey", "inspect model.zip"),
            "train" => new(
                $"--seed --overwrite --resume --image {Reading}",
                "train survey --out model.zip",
                "train curves.csv --column id=star --bands g,r --out model.zip"
            ),
            "evaluate" => new(
                $"--model --strict --split --tables --json --report {Reading}",
                "evaluate survey --split all",
                "evaluate survey --model model.zip --report report.html"
            ),
            "score" => new(
                $"--strict --overwrite --resume --replace {Reading}",
                "score survey --model model.zip --out scored",
                "score curves.csv --model model.zip --out scored.parquet"
            ),
            "detrend" => new(
                $"--report --save-model --overwrite {Reading}",
                "detrend field.parquet --out detrended.parquet",
                "detrend field/ --out detrended --report detrending.html"
            ),
            "bin" => new(
                $"--model --keep-errors --overwrite {Reading}",
                "bin field.parquet --days 1 --out nightly.csv",
                "bin field/ --days 365 --out yearly.fits"
            ),
            "variables" => new(
                $"--model --false-discovery-rate --known-variables --report --overwrite {Reading}",
                "variables field/ --out variables.csv --report variables.html",
                "variables survey --model model.zip --out variables.fits"
            ),
            "periods" => new(
                $"--model --min-period --max-period --report --overwrite {Reading}",
                "periods field.parquet --out periods.csv --report periods.html",
                "periods star.csv --min-period 0.2 --max-period 10 --out period.csv"
            ),
            "plot" => new(
                $"--model --raw --fold --period --overwrite {Reading}",
                "plot field/ --object 1042 --out star.png",
                "plot field/ --object 1042 --fold --out star.svg"
            ),
            "export" => new(
                "--overwrite",
                "export model.zip --out model.onnx",
                "export model.zip --out model.onnx --overwrite"
            ),
            "completion" => new(
                "",
                "completion bash > ~/.local/share/bash-completion/completions/uncleval",
                "completion fish > ~/.config/fish/completions/uncleval.fish"
            ),
            _ => new(""),
        };
}
