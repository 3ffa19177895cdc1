using Microsoft.ML;

var ml = new MLContext();
IDataView curves = ml.Data.LoadFromBinary(args[1]);
if (args[0] == "fit")
{
    try
    {
        var options = new UncleVal.UncleCalibrateOptions { HiddenSizes = args[^1] == "no network" ? [] : null };
        ml.Transforms.UncleCalibrate(options).Fit(curves);
    }
    catch (UncleVal.UncleValException e)
    {
        Console.Error.WriteLine(e.Message);
        return 1;
    }
    return 0;
}

using (FileStream output = File.Create(args[3]))
    ml.Data.SaveAsBinary(ml.Model.Load(args[2], out _).Transform(curves), output);
return AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.GetName().Name == "TorchSharp") ? 3 : 0;
