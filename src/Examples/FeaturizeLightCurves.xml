<example>
  Groups the objects by what their curves look like.
  <code>
        <![CDATA[
IDataView objects = ml.Data.JoinBands(model.Transform(curves));
var clustering = ml.Transforms.FeaturizeLightCurves(findsPeriods: false)
    .Append(ml.Transforms.NormalizeMeanVariance("Features"))
    .Append(ml.Clustering.Trainers.KMeans(numberOfClusters: 3));
Console.WriteLine(clustering.Fit(objects).Transform(objects).GetColumn<uint>("PredictedLabel").First());
]]>
    </code>
</example>
