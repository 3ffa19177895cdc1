# Runs and counts checks. However the script that sources this ends, its last line is the totals, and it fails if a check
# failed or it did not set "finished". It gets a scratch folder, $work, and may define clean_up.

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_UI_LANGUAGE=en MSBUILDDISABLENODEREUSE=1 MSBUILDTERMINALLOGGER=off

passed=0 failed=0 skipped=0 finished=false

# Not in /tmp, which may be in memory: on the NuGet cache's disk, builds link libtorch rather than copy it.
work=$(mktemp -d -p "${TMPDIR:-/var/tmp}" uncleval-ci-XXXXXX)

fail() {
    echo "$1" >&2
    exit 1
}

# check NAME COMMAND...: the command stops at its first error. Never call this after "if" or before "||", where bash ignores "set -e".
check() {
    local name=$1 start=$SECONDS
    shift
    echo "==== $name"
    (set -e; "$@") 2>&1
    status=$?
    if [ $status = 0 ]; then
        passed=$((passed + 1))
        echo "==== ok: $name ($((SECONDS - start)) s)"
    else
        failed=$((failed + 1))
        echo "==== FAILED: $name ($((SECONDS - start)) s)"
    fi
}

# A check without which the rest cannot run.
require() {
    check "$@"
    [ $status = 0 ] || exit
}

clean_up() { :; }

finish() {
    cd /
    clean_up
    rm -rf "$work"
    [ "$finished" = true ] || [ "$failed" -gt 0 ] || failed=1
    echo "$passed passed, $failed failed, $skipped skipped"
    exit $((failed > 0))
}

trap finish EXIT
trap 'exit 1' INT TERM
