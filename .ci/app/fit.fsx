// A user's script: dotnet fsi fit.fsx. It trains, saves, loads and evaluates in the current folder.
#r "nuget: UncleVal"
#r "nuget: TorchSharp-cpu, 0.107.0"

open Microsoft.ML
open UncleVal

let ml = MLContext(seed = 1)
ml.Data.SimulateSurvey("script-survey", SimulationOptions(Objects = 200L))
let curves = ml.Data.LoadLightCurves "script-survey"
ml.Model.Save(ml.Transforms.UncleCalibrate().Fit curves, curves.Schema, "script.zip")

let model, _ = ml.Model.Load "script.zip"
let overall = ml.EvaluateCalibration(curves, model).Overall
printfn "Width: %.3f before, %.3f after" overall.Before.RobustWidth overall.After.RobustWidth
if abs (overall.After.RobustWidth - 1.0) > 0.1 then failwith "The model does not calibrate the errors."
