#!/usr/bin/env bash
# Makes methods.png. Needs ImageMagick, and vk-subdiv on the PATH or as the argument.
set -euo pipefail
here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

tiles=()
for method in quadtree fas acc perturbation pm gregory pn phong; do
    "${1:-vk-subdiv}" render "$here/methods.obj" -o "$scratch/$method.png" --method "$method" --tess 24 \
        --shading reflection-lines --eye 0,0,3 --target 0,0,0 --size 300x300
    tiles+=(-label "$method" "$scratch/$method.png")
done
montage "${tiles[@]}" -font DejaVu-Sans -pointsize 20 -tile 4x -geometry +4+4 png:- |
    convert - -colorspace Gray -depth 4 -strip "$here/methods.png"
