using Microsoft.ML;

var ml = new MLContext();
IDataView curves = ml.Data.LoadFromBinary(args[1]);
if (args[0] == "fit")
{
    try
    {
        ml.Transforms.UncleCalibrate().Fit(curves);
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
