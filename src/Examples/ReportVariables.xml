<example>
Writes what a search found, with the light curves of some candidates, as one page.
<code>
        <![CDATA[
VariableTable table = ml.FindVariables(curves, model);
ml.ReportVariables(table).Save("variables.html");
Console.WriteLine($"{table.Found} of {table.Tested} objects vary.");
]]>
    </code>
</example>
