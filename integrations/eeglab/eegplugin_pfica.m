function vers = eegplugin_pfica(fig, trystrs, catchstrs)
% EEGPLUGIN_PFICA - Adds pfica to the Tools menu. EEGLAB calls it as it starts. See POP_PFICA.

vers = 'pfica1.2.0';
uimenu(findobj(fig, 'tag', 'tools'), 'label', 'Remove artifacts with pfica', 'separator', 'on', ...
    'userdata', 'startup:off;study:on', ...
    'callback', [trystrs.no_check '[EEG, LASTCOM] = pop_pfica(EEG);' catchstrs.new_and_hist]);
end
