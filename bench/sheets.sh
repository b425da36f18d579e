# shellcheck shell=bash disable=SC2154

# The shipped sheets, which letter every kind of feature. Asia also fits its projection.
sheets() {
    local name
    ln -sfn "$root/samples" samples
    heading 'Lettered sheets'
    for name in africa asia; do
        alone "A3 sheet of $name, PDF" '2 s' "triwarp sheet --optfile samples/sheets/$name.txt out.pdf"
    done
    alone 'A0 sheet of africa at 300 dpi, PDF' '30 s, 1.5 GB' \
        'triwarp sheet --optfile samples/sheets/africa.txt -paper A0 -dpi 300 out.pdf'
    rm samples
}
