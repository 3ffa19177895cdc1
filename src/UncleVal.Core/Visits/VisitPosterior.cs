using System.Numerics.Tensors;
using UncleVal.Algebra;

namespace UncleVal.Visits;

/// <summary>A Gaussian belief about some coefficients.</summary>
internal sealed record Gaussian(double[] Mean, Matrix Covariance);

/// <summary>
/// One visit's coefficients in the two-level model: an image's coefficients are those of its visit plus a departure of
/// its own, and both are drawn from Gaussian priors of mean zero. The solution is exact.
/// </summary>
internal sealed class VisitPosterior
{
    private readonly Image[] images;

    public VisitPosterior(VisitIndex index, int visit, NormalEquations equations, VisitPriors priors)
    {
        int slot = index.SlotOf(visit);
        int imageCount = index.Visits[visit].ImageCount;
        (Matrix information, double[] linear) = equations.Of(slot, priors.Terms);

        // A visit's only image cannot be told from the visit.
        bool hasDepartures = imageCount > 1 && priors.OfImages.Any(variance => variance > 0);
        images = new Image[hasDepartures ? imageCount : 0];
        for (int k = 0; k < imageCount; k++)
        {
            (Matrix own, double[] ownLinear) = equations.Of(slot + 1 + k, priors.Terms);
            if (hasDepartures)
            {
                // Integrating the departure out leaves the visit only what the departure cannot absorb.
                Matrix covariance = own.PosteriorCovariance(priors.OfImages);
                Matrix absorbed = covariance.Times(own);
                double[] departure = covariance.Times(ownLinear);
                images[k] = new Image(departure, covariance, absorbed);
                information.Add(own.Times(absorbed), -1);
                TensorPrimitives.Subtract<double>(linear, own.Times(departure), linear);
            }
            information.Add(own);
            TensorPrimitives.Add<double>(linear, ownLinear, linear);
        }

        Matrix visitCovariance = information.PosteriorCovariance(priors.OfVisits);
        OfVisit = new Gaussian(visitCovariance.Times(linear), visitCovariance);
    }

    public Gaussian OfVisit { get; }

    /// <summary>The number of images that have departures of their own.</summary>
    public int DepartureCount => images.Length;

    /// <summary>An image's departure from the visit.</summary>
    public Gaussian DepartureOf(int image) => Combine(image, new Matrix(OfVisit.Mean.Length));

    /// <summary>An image's coefficients: the visit's plus its departure.</summary>
    public Gaussian OfImage(int image) =>
        images.Length == 0 ? OfVisit : Combine(image, Matrix.Identity(OfVisit.Mean.Length));

    /// <summary>The image's departure plus a matrix times the visit's coefficients.</summary>
    private Gaussian Combine(int image, Matrix ofVisit)
    {
        ofVisit.Add(images[image].Absorbed, -1);
        double[] mean = ofVisit.Times(OfVisit.Mean);
        TensorPrimitives.Add<double>(mean, images[image].Mean, mean);
        Matrix covariance = ofVisit.Times(OfVisit.Covariance).Times(ofVisit.Transposed());
        covariance.Add(images[image].Covariance);
        return new Gaussian(mean, covariance);
    }

    /// <summary>
    /// Given the visit's coefficients β, the departure has the mean Mean − Absorbed·β and this covariance.
    /// </summary>
    private sealed record Image(double[] Mean, Matrix Covariance, Matrix Absorbed);
}
