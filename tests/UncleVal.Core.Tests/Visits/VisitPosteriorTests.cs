using MathNet.Numerics.LinearAlgebra;
using UncleVal.Core.Tests.Algebra;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Visits;

/// <summary>The reference solves for a visit's coefficients and all its images' departures at once.</summary>
[TestFixture(3, 0.02)]
[TestFixture(3, 0.0)]
[TestFixture(1, 0.02)]
public class VisitPosteriorTests
{
    private const int TermCount = 2;

    private readonly int images;
    private readonly VisitRegression regression;
    private readonly VisitPriors priors;
    private readonly Vector<double> mean;
    private readonly Matrix<double> covariance;

    public VisitPosteriorTests(int images, double imageVariance)
    {
        this.images = images;
        regression = new VisitRegression(visits: 1, images, [0.3, 0.3], [0.2, 0.2]);
        priors = new VisitPriors([0, 1], OfVisits: [0.1, 0.03], OfImages: [imageVariance, 2 * imageVariance]);

        // A visit's only image has no departure.
        double[] ofImages = images == 1 ? [0, 0] : priors.OfImages;
        double[] variances = [.. priors.OfVisits, .. Enumerable.Repeat(ofImages, images).SelectMany(own => own)];
        Matrix<double> design = CreateMatrix.DenseOfRowVectors(
            regression.Rows.Select(row => row.Basis * Sum(row.Slot))
        );
        Vector<double> values = CreateVector.DenseOfEnumerable(regression.Rows.Select(row => row.Value));
        covariance = Dense.Posterior(design.TransposeThisAndMultiply(design), variances);
        mean = covariance * design.TransposeThisAndMultiply(values);
    }

    [Test]
    public void TheVisitItsImagesAndTheirDeparturesAreThoseOfOneDenseSolve()
    {
        var posterior = new VisitPosterior(regression.Index, visit: 0, regression.Equations(), priors);
        IsMarginal(posterior.OfVisit, Sum(slot: 0));
        for (int image = 0; image < images; image++)
            IsMarginal(posterior.OfImage(image), Sum(1 + image));
        for (int image = 0; image < posterior.DepartureCount; image++)
            IsMarginal(posterior.DepartureOf(image), Sum(1 + image) - Sum(slot: 0));
    }

    [Test]
    public void SoAreTheStoredTermsPredictions()
    {
        VisitTerms terms = VisitTerms.Solve(regression.Index, regression.Equations(), priors);
        for (int slot = 0; slot <= images; slot++)
        {
            Vector<double> basis = CreateVector.Dense([1, -0.5]) * Sum(slot);
            (float value, float variance) = terms.Predict(slot, [1, -0.5f]);
            Assert.That(value, Is.EqualTo(basis * mean).Within(1e-6));
            Assert.That(variance, Is.EqualTo(basis * covariance * basis).Within(1e-6));
        }
    }

    /// <summary>Gives a slot's coefficients from all the unknowns: the visit's, plus an image's departure.</summary>
    private Matrix<double> Sum(int slot) =>
        CreateMatrix.Dense(TermCount, TermCount * (1 + images), (term, unknown) =>
            unknown == term || unknown == (slot * TermCount) + term ? 1.0 : 0
        );

    private void IsMarginal(Gaussian actual, Matrix<double> projection)
    {
        Assert.That(actual.Mean, Is.EqualTo((projection * mean).ToArray()).Within(Dense.Tolerance));
        Dense.AreEqual(actual.Covariance, projection * covariance * projection.Transpose());
    }
}
