namespace UncleVal.Models;

/// <summary>A form with its parameters, trained or in training.</summary>
internal sealed class Model
{
    public Model(ModelSpec spec, ParameterSet parameters)
    {
        Spec = spec;
        Parameters = parameters;
        Form = ModelForm.Of(spec.Type);
        Inputs = ModelInputs.ByColumn(spec);
        Formula = Form.Build(Inputs, parameters);
    }

    public ModelSpec Spec { get; }

    public ParameterSet Parameters { get; }

    public ModelForm Form { get; }

    public ModelInputs Inputs { get; }

    public ModelFormula Formula { get; }
}
