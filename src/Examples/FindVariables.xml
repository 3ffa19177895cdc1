<example>
Lists the objects by how surely they vary, and saves the table.
<code>
        <![CDATA[
VariableTable table = ml.FindVariables(curves, model);
table.Save("variables.parquet");
Console.WriteLine($"{table.Found} of {table.Tested} objects vary; the first is {table.Objects[0].ObjectId}.");
]]>
    </code>
</example>
