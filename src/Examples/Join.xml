<example>
  Shares the reading of a catalog among the processes that <c>mpiexec</c> started, and also works alone.
  <code>
        <![CDATA[
Cluster? cluster = Cluster.Join();
CatalogSummary summary = ml.Data.InspectCatalog("survey", new CatalogOptions { Cluster = cluster });
if (cluster is null || cluster.Rank == 0)
    Console.WriteLine($"{summary.Objects} objects");
cluster?.Leave();
]]>
    </code>
</example>
