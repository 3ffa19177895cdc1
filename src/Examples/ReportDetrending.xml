<example>
Writes what a detrending took out, and what it gained, as one page.
<code>
        <![CDATA[
DetrendTransformer detrending = ml.Transforms.Detrend().Fit(curves);
DetrendReport report = ml.ReportDetrending(curves, detrending);
report.Save("detrending.html");
Console.WriteLine(report.Title);
]]>
    </code>
</example>
