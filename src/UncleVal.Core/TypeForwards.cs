using System.Runtime.CompilerServices;
using UncleVal;

// Programs built against the first release look for these types in this assembly.
[assembly: TypeForwardedTo(typeof(Cluster))]
[assembly: TypeForwardedTo(typeof(UncleValException))]
