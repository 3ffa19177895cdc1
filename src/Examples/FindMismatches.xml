<example>
  Checks that a model suits a catalog.
  <code>
        <![CDATA[
IReadOnlyList<ModelMismatch> mismatches = ml.FindMismatches(curves, model);
Console.WriteLine(mismatches.Count == 0 ? "The model suits this catalog." : string.Join('\n', mismatches));
]]>
    </code>
</example>
