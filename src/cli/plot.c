#include "cli/python.h"

const basin_command basin_plot_command = {
    .name = "plot",
    .usage = "ARCHIVE... [--kind K] [-o FIGURE] [--point P,...] [--frame F,...] [OPTION]...",
    .summary = "Draw archives; error rates also from CSV and AFF3CT files.",
    .details =
        "  -o, --output FIGURE  a .png, .pdf or .svg file (default: the first input's name, as "
        ".png)\n"
        "  --kind K             what to draw (default: what suits the input), by study:\n"
        "                         frames    rates ber fer stopping iterations convergence\n"
        "                                   survival lifetime trajectory return-map\n"
        "                         orbits    route bifurcation lyapunov trajectory return-map\n"
        "                         lifetime  survival lifetime\n"
        "                         exit      exit histogram\n"
        "                         density   density map degrees\n"
        "                         design    degrees\n"
        "                         bound     rates ber fer\n"
        "                         floor     rates ber fer events subgraphs\n"
        "                         trapping  subgraphs\n"
        "  --point P,...        only these points\n"
        "  --frame F,...        these frames, for trajectories and orbits\n"
        "  --capacity           mark the capacity limit of each modulation and rate\n"
        "  --columns NAME,...   the columns of text files without headings, such as ebn0_db,-,fer\n"
        "  --title TEXT         in place of the job's name; '' for none\n"
        "\n"
        "Needs Python with h5py and Matplotlib; BASIN_PYTHON names the interpreter.\n",
    .run = basin_python_run,
};
