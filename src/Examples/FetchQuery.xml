<example>
  Saves the result of a query to the TAP service at the address <c>service</c>.
  <code>
        <![CDATA[
long rows = ml.Data.FetchQuery(service, "SELECT TOP 10 objectId FROM dp1.Object", "objects.parquet");
Console.WriteLine($"{rows} rows");
]]>
    </code>
</example>
