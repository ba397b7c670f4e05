# The hand-written numerics, against the libraries.

Invoke-Dotnet run --project "$ProjectRoot/benchmarks/HetTest.Kernels" --configuration Release
