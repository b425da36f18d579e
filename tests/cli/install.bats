#!/usr/bin/env bats
# What "meson install" gives, used from outside the checkout.
# shellcheck disable=SC2154
load common

install_here() {
    meson install -C "$build" --no-rebuild --quiet --destdir "$PWD/stage"
    prefix=$PWD/stage$(meson introspect --buildoptions "$build" | jq -r '.[] | select(.name == "prefix").value')
    library=$(find stage -name libtriwarp.so.1 -printf "$PWD/%h")
}

@test "a C or C++ program builds against the library, and warps as the program does" {
    install_here
    read -ra flags < <(PKG_CONFIG_PATH=$library/pkgconfig pkg-config --cflags --libs triwarp \
        --define-variable=prefix="$prefix")
    # That variable moves GDAL's own folders too.
    read -ra gdal < <(pkg-config --cflags gdal)
    c++ -x c++ "$root/examples/warp.c" "${flags[@]}" "${gdal[@]}" -o warp
    cc "$root/examples/warp.c" "${flags[@]}" "${gdal[@]}" -o warp
    LD_LIBRARY_PATH=$library ./warp mattri:africa "$relief" example.tif
    "$prefix/bin/triwarp" -t_srs mattri:africa -et 0 -te -5e6 -5e6 5e6 5e6 -tr 1e4 1e4 "$relief" program.tif
    same "$(checksums example.tif)" "$(checksums program.tif)"
}

@test "the library exports just what the headers declare" {
    install_here
    diff <(nm -D --defined-only "$library/libtriwarp.so.1" | awk '{ print $3 }' | sort) \
        <(grep -h '^TW_API' "$prefix"/include/triwarp/*.h | grep -o 'tw_[a-z_]*(' | tr -d '(' | sort)
}

@test "the man page renders without warnings" {
    install_here
    LC_ALL=C.UTF-8 MANWIDTH=100 man --warnings -l "$prefix/share/man/man1/triwarp.1" >page 2>warnings
    same "$(cat warnings)" ''
    has "$(cat page)" '-crop_to_cutline'
}

@test "bash completes commands, options and presets" {
    install_here
    # shellcheck disable=SC1091
    source "$prefix/share/bash-completion/completions/triwarp"
    offer() {
        COMP_WORDS=(triwarp "$@") COMP_CWORD=$#
        _triwarp || true
        echo "${COMPREPLY[*]}"
    }
    same "$(offer dist)" distortion
    same "$(offer sheet -pa)" -paper
    same "$(offer -t_srs mattri : eu)" europe
}

@test "a program built against the released headers runs with this library" {
    install_here
    read -ra gdal < <(pkg-config --cflags --libs gdal)
    cc -I"$root/tests/released/include" "$root/tests/released/program.c" -L"$library" -ltriwarp "${gdal[@]}" -o old
    near "$(LD_LIBRARY_PATH=$library ./old "$relief")" '1.414214 90 0 1.414214 1 1.548 1 -1.414214 1 1 1' 1e-6
}

@test "the plug-in is installed where GDAL looks, and needs no other file of ours" {
    install_here
    rm "$library"/libtriwarp.so*
    has "$(GDAL_DRIVER_PATH=$PWD/stage$(pkg-config --variable=libdir gdal)/gdalplugins ogrinfo -so -al "TRIWARP:-limit 3 \"$cities\"")" 'Count: 3'
}

@test "the C in the manual builds and runs" {
    install_here
    ln -s "$root/samples" .
    read -ra gdal < <(pkg-config --cflags --libs gdal)
    awk '/^```/ { inside = $0 == "```c"; next } inside' "$root/docs/api.md" >manual.c
    cc -Wall -Werror -I"$prefix/include" manual.c -L"$library" -ltriwarp "${gdal[@]}" -o manual
    run -0 env LD_LIBRARY_PATH="$library" ./manual
    has "$output" "$(feature_count land.gpkg) features written"
}
