function EEG = clear_ica(EEG)
% Empties the ICA and what was derived from it. The marks on whole trials and dipfit's head model stay.

if ~isfield(EEG, 'icaweights') || isempty(EEG.icaweights), return; end
EEG = emptied(EEG, '^(ica(weights|sphere|winv|act|chansind)|specicaact)$');
if isfield(EEG, 'reject'), EEG.reject = emptied(EEG.reject, '^(gcompreject|icarej.*E)$'); end
if isfield(EEG, 'stats'), EEG.stats = emptied(EEG.stats, '^(ica|comp)'); end
if isfield(EEG, 'dipfit'), EEG.dipfit = emptied(EEG.dipfit, '^model$'); end
derived = {'ic_classification', 'icaweights_beforerms', 'icasphere_beforerms'};
if isfield(EEG, 'etc') && isstruct(EEG.etc), EEG.etc = rmfield(EEG.etc, derived(isfield(EEG.etc, derived))); end
warning('pfica:ica_cleared', 'The ICA does not fit the cleaned EEG, and was cleared. Run it again if you need it.');
end

function fields = emptied(fields, pattern)
if ~isstruct(fields), return; end
for name = fieldnames(fields)'
    if ~isempty(regexp(name{1}, pattern, 'once')), fields.(name{1}) = []; end
end
end
