<example>
Detrends a catalog, and writes a copy with the new fluxes and errors.
<code>
        <![CDATA[
DetrendTransformer detrending = ml.Transforms.Detrend().Fit(curves);
ml.ScoreCatalog(detrending, "survey", "survey_detrended");
Console.WriteLine($"{detrending.Summary.Visits} visits: {string.Join(", ", detrending.Summary.VisitTerms)}");
]]>
    </code>
</example>
