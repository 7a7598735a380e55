"""MATLAB's and Dynare's functions that show or save something, and change no value."""

HARMLESS = frozenset(
    """
    addpath annotation area assert axes axis bar barh beep box break cd cla clc clf close colorbar
    colormap continue contour contourf csvwrite datestr delete diary disp display dlmwrite drawnow
    dyn_figure dyn_latex_table dyn_saveas dynare_version dyntable echo errorbar exportgraphics
    fclose fflush figure fill fopen format fprintf fwrite grid hgsave hist histogram hline hold
    keyboard legend line linkaxes loglog mesh mkdir more movefile num2str orient patch pause pkg
    plot plot3 plotyy print printf profile puts pwd rand randn refline rmpath rng save saveas
    savefig scatter semilogx semilogy send_endogenous_variables_to_workspace
    send_exogenous_variables_to_workspace send_irfs_to_workspace set sgtitle shading shg size
    skipline sprintf stairs stem subplot suptitle surf text tic title toc view vline warning who
    whos writematrix writetable xlabel xlim xline xlswrite xtickangle xticklabels xticks ylabel ylim
    yline yticklabels yticks yyaxis zlabel zlim
    """.split()  # noqa: SIM905
)

# Wherever one of these stands, any value may change.
REACH_ANYWHERE = frozenset(
    """
    assignin dynare eval evalc evalin feval run set_all_parameters set_param_value
    set_parameters set_shock_stderr_value source str2func
    """.split()  # noqa: SIM905
)
