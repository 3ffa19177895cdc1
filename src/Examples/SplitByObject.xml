<example>
  Takes the objects that training never sees.
  <code>
        <![CDATA[
IDataView heldOut = ml.Data.SplitByObject(curves).TestSet;
Console.WriteLine($"{heldOut.GetColumn<float[]>("Flux").Count()} light curves are held out.");
]]>
    </code>
</example>
