function [EEG, com] = pop_pfica(EEG, varargin)
% POP_PFICA - Removes artifacts from a continuous or epoched dataset, by running the command pfica.
%
%   [EEG, com] = pop_pfica(EEG);                                    % asks in a dialog
%   [EEG, com] = pop_pfica(EEG, 'highpass', 0.1, 'repair', true);
%   [EEG, com] = pop_pfica(EEG, 'bad', {'T7', 'T8'}, 'html', 'page.html');
%
% The options are the flags that "pfica clean --help" lists. 'html' takes the name of a file for the page.
% The report goes to EEG.etc.pfica, and com to EEG.history. If the samples change, an ICA is cleared.
% The command is the one that the environment variable PFICA names, or else pfica on the system's path.

com = '';
if nargin < 1
    help pop_pfica;
    return;
end
if isempty(EEG) || ~all(isfield(EEG, {'data', 'srate'}))
    error('pfica:usage', 'The first argument is no EEGLAB dataset. Call it like pop_pfica(EEG, ''repair'', true).');
end

options = cellfun(@without_strings, varargin, 'UniformOutput', false);
asks = isempty(options) && exist('inputgui', 'file');
if asks
    options = ask_options();
    if isempty(options), return; end
end
[flags, page] = flags_of(options);
words = cellfun(@literal, options, 'UniformOutput', false);
call = ['EEG = pop_pfica(' strjoin([{'EEG'} words], ', ') ');'];

if numel(EEG) > 1 && ~isempty(page)
    error('pfica:usage', 'Several datasets would all write to %s. Leave the page out, or clean one.', page);
elseif numel(EEG) > 1 && exist('eeg_eval', 'file')
    % It loads and saves the datasets of a study, where EEGLAB keeps them on disk.
    answers = {'off', 'on'};
    [EEG, done] = eeg_eval('pop_pfica', EEG, 'params', options, 'warning', answers{1 + asks});
    if isempty(done), return; end
elseif numel(EEG) > 1
    cleaned = arrayfun(@(one) pop_pfica(one, options{:}), EEG, 'UniformOutput', false);
    EEG = reshape([cleaned{:}], size(EEG));
else
    EEG = clean_dataset(EEG, flags, page);
    if ~isfield(EEG, 'history'), EEG.history = ''; end
    EEG.history = [strjoin(cellstr(char(EEG.history))', char(10)) char(10) call];
    EEG.saved = 'no';
end
com = call;
% The menu adds a line to the dataset's history too, unless it is already the session's last.
if asks, eegh(com); end
end

function value = without_strings(value)
% MATLAB's "text" becomes 'text', and an array of them a cell.
if isa(value, 'string') && isscalar(value)
    value = char(value);
elseif isa(value, 'string')
    value = cellstr(value);
elseif iscell(value)
    value = cellfun(@without_strings, value, 'UniformOutput', false);
end
end

function text = literal(value)
if ischar(value)
    text = ['''' strrep(value, '''', '''''') ''''];
elseif iscell(value)
    text = ['{' strjoin(cellfun(@literal, value(:)', 'UniformOutput', false), ', ') '}'];
else
    text = mat2str(value);
end
end
