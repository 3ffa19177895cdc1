<example>
Draws the most significant object of a search.
<code>
        <![CDATA[
string id = ml.FindVariables(curves, model).Objects[0].ObjectId;
ml.PlotLightCurve(curves, id, "star.svg", new PlotOptions { Model = model });
Console.WriteLine($"Drew object {id}.");
]]>
    </code>
</example>
