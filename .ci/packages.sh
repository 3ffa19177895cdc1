# Packs the solution in the current folder, and uses the packages as a stranger would, outside the checkout. Needs checks.sh.

feed=$work/feed

pack() {
    dotnet pack -c Release -warnaserror -o "$feed" "$@"
}

inspect_packages() {
    local package name
    for name in UncleVal UncleVal.{Core,Catalogs,Reports,Onnx}; do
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
    build_app "scorer-$1" -p:MLNetVersion="$1"
    [ -z "$(find "$work/user/scorer-$1" -name 'libtorch*' -o -name '*onnxruntime*')" ] || fail "UncleVal brought libtorch or ONNX Runtime."
    for trainer in "${mlnet_versions[@]}"; do
        app "scorer-$1" score "$1" "model-$trainer"
    done
    if app "scorer-$1" train "$1" "refused-$1" >"$work/refusal" 2>&1; then
        fail "It trained without libtorch."
    fi
    grep 'Add the NuGet package TorchSharp-cpu' "$work/refusal" || fail "$(cat "$work/refusal")"
}

tool_runs_the_demo() {
    cd "$work/user"
    dotnet tool install UncleVal.Cli --version "$version" --tool-path tools
    export DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
    tools/uncleval --version | grep -F "$version"
    tools/uncleval demo --out demo
}

# check_packages [OPTION OF dotnet pack]...
check_packages() {
    local mlnet mlnet_versions=(5.0.1 6.0.0) version
    check "Other platforms pick their own libtorch" platforms_pick_their_libtorch
    require "Packing" pack "$@"
    version=$(basename "$feed"/UncleVal.Core.*.nupkg .nupkg)
    version=${version#UncleVal.Core.}
    check "The packages' contents" inspect_packages

    fresh_package_cache
    for mlnet in "${mlnet_versions[@]}"; do
        check "An application trains and saves on ML.NET $mlnet" trains "$mlnet"
    done
    for mlnet in "${mlnet_versions[@]}"; do
        check "An application without libtorch scores both models on ML.NET $mlnet" scores_without_libtorch "$mlnet"
    done
    check "Scoring does not load libtorch where it is present" app "trainer-$mlnet" score "$mlnet" "model-$mlnet"
    check "The installed tool runs the demo" tool_runs_the_demo
}
