# Packs the solution in the current folder, and uses the packages as a stranger would, outside the checkout. Needs checks.sh.

feed=$work/feed
libraries=(UncleVal UncleVal.{Runtime,Core,Catalogs,Reports,Onnx})

# The commit of the last release, whose public surface the libraries must keep.
release=659df8b

# list_libraries FOLDER: prints a filter of the solution in that folder, which leaves out its programs and tests.
list_libraries() {
    local name projects=()
    for name in "${libraries[@]}"; do
        [ -d "$1/src/$name" ] || continue
        projects+=("\"src/$name/$name.csproj\"")
    done
    (IFS=,; echo "{\"solution\": {\"path\": \"$1/UncleVal.sln\", \"projects\": [${projects[*]}]}}")
}

# Validation reads only the declarations, and an assembly without method bodies is quick to compile.
pack_release() {
    git cat-file -e "$release^{commit}" || fail "This clone lacks the released commit $release. Fetch the whole history."
    mkdir "$work/release"
    git archive $release | tar -x -C "$work/release"
    list_libraries "$work/release" >"$work/release.slnf"
    dotnet pack "$work/release.slnf" -c Release -o "$work/released" \
        -p:ProduceOnlyReferenceAssembly=true -p:ProduceReferenceAssembly=false -p:RunAnalyzers=false \
        -p:GenerateDocumentationFile=false -p:EnforceCodeStyleInBuild=false -p:TreatWarningsAsErrors=false \
        -p:IncludeSymbols=false -p:DebugType=none -p:EmbedAllSources=false
}

pack_libraries() {
    # The SDK skips a library that has passed before, even against another baseline or none.
    rm -f artifacts/obj/*/release/*ValidatePackage.semaphore
    list_libraries "$PWD" >"$work/libraries.slnf"
    dotnet pack "$work/libraries.slnf" -c Release -warnaserror -o "$feed" -p:ReleasedPackages="$work/released" "$@"
}

# Compressing libtorch keeps one core busy for long, so the applications are tried meanwhile.
start_packing_tool() {
    dotnet pack src/UncleVal.Cli -c Release -warnaserror -o "$work/tool" "$@" >"$work/tool.log" 2>&1 &
    tool_packer=$!
}

tool_is_packed() {
    cat "$work/tool.log"
    [ "$tool_status" = 0 ]
    mv "$work/tool"/*.nupkg "$feed"
}

inspect_packages() {
    local package name
    for name in "${libraries[@]}"; do
        [ -f "$feed/$name.$version.nupkg" ] && [ -f "$feed/$name.$version.snupkg" ] || fail "$name or its symbols were not packed."
    done
    for package in "$feed"/*.nupkg; do
        du -m "$package"
        [ "$(stat -c %s "$package")" -lt 250000000 ] || fail "$package is over 250 MB."
        unzip -tq "$package" README.md LICENSE >/dev/null || fail "$package lacks the README or the licence."
    done
    for package in "$feed"/*nupkg; do
        [ "$(unzip -p "$package" '*.nuspec' '*UncleVal*' 2>/dev/null | grep -acF "$PWD")" = 0 ] ||
            fail "$package names the folder that it was built in."
    done
    for name in Microsoft.ML TorchSharp; do
        unzip -p "$feed/UncleVal.$version.nupkg" UncleVal.nuspec | grep -E "id=\"$name\" version=\"\[[0-9.]+, [0-9.]+\)" ||
            fail "The dependency on $name has no upper bound."
    done
}

platforms_pick_their_libtorch() {
    local platform picked
    for platform in osx-arm64 win-x64; do
        picked=$(dotnet msbuild src/UncleVal.Cli -p:HostRid=$platform -getItem:PackageReference | grep -oP '"Identity": "\Klibtorch[^"]*')
        [ "$picked" = libtorch-cpu-$platform ] || fail "$platform picks $picked."
    done
}

# A package folder with all that the user's has, so that little is downloaded again, except any earlier UncleVal.
fresh_package_cache() {
    local cached=${NUGET_PACKAGES:-$HOME/.nuget/packages}
    mkdir "$work/packages" "$work/user"
    find "$cached" -mindepth 1 -maxdepth 1 ! -iname 'uncleval*' -exec ln -s -t "$work/packages" {} +
    cat >"$work/user/nuget.config" <<END
<configuration><packageSources><add key="built" value="$feed" /></packageSources></configuration>
END
    export NUGET_PACKAGES=$work/packages
}

# build_app NAME PROPERTY...
build_app() {
    local folder=$work/user/$1
    shift
    cp -r .ci/app "$folder"
    cp .editorconfig "$folder"
    dotnet build "$folder" -warnaserror -o "$folder/out" -p:UncleValVersion="$version" "$@"
}

app() {
    local name=$1
    shift
    env -C "$work/user" dotnet "$name/out/App.dll" "$@"
}

trains() {
    build_app "trainer-$1" -p:MLNetVersion="$1" -p:WithLibTorch=true
    app "trainer-$1" train "$1" "model-$1"
}

scores_without_libtorch() {
    local trainer
    # The analyzers have seen the same source in the trainer.
    build_app "scorer-$1" -p:MLNetVersion="$1" -p:RunAnalyzers=false
    [ -z "$(find "$work/user/scorer-$1" -name 'libtorch*' -o -name '*onnxruntime*')" ] || fail "UncleVal brought libtorch or ONNX Runtime."
    for trainer in "${mlnet_versions[@]}"; do
        app "scorer-$1" score "$1" "model-$trainer"
    done
    if app "scorer-$1" train "$1" "refused-$1" >"$work/refusal" 2>&1; then
        fail "It trained without libtorch."
    fi
    grep 'Add the NuGet package TorchSharp-cpu' "$work/refusal" || fail "$(cat "$work/refusal")"
}

script_trains() {
    sed "s/nuget: UncleVal/&, $version/" .ci/app/fit.fsx >"$work/user/fit.fsx"
    sed -i "1a #i \"nuget: $feed\"" "$work/user/fit.fsx"
    env -C "$work/user" dotnet fsi fit.fsx
}

# A small survey, through the commands that between them load every dependency.
tool_works() {
    cd "$work/user"
    dotnet tool install UncleVal.Cli --version "$version" --tool-path tools
    export DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
    tools/uncleval --version | grep -F "$version"
    tools/uncleval simulate --out survey --objects 600 --variables 0.05
    tools/uncleval train survey --out model.zip
    tools/uncleval evaluate survey --model model.zip --report report.html
    tools/uncleval score survey --model model.zip --out scored
    tools/uncleval export model.zip --out model.onnx
    tools/uncleval variables survey --out variables.parquet --report variables.html
}

# check_packages [OPTION OF dotnet pack]...
check_packages() {
    local mlnet mlnet_versions=(5.0.1 6.0.0) version tool_packer tool_status
    check "Other platforms pick their own libtorch" platforms_pick_their_libtorch
    require "Packing the released libraries" pack_release
    require "Packing the libraries, which keep the released surface" pack_libraries "$@"
    start_packing_tool "$@"
    version=$(basename "$feed"/UncleVal.Core.*.nupkg .nupkg)
    version=${version#UncleVal.Core.}

    fresh_package_cache
    for mlnet in "${mlnet_versions[@]}"; do
        check "An application trains and saves on ML.NET $mlnet" trains "$mlnet"
    done
    for mlnet in "${mlnet_versions[@]}"; do
        check "An application without libtorch scores both models on ML.NET $mlnet" scores_without_libtorch "$mlnet"
    done
    check "Scoring does not load libtorch where it is present" app "trainer-$mlnet" score "$mlnet" "model-$mlnet"
    check "An F# script trains" script_trains

    wait "$tool_packer"
    tool_status=$?
    require "Packing the tool" tool_is_packed
    check "The packages' contents" inspect_packages
    check "The installed tool trains, scores and searches" tool_works
}
