function EEG = clean_dataset(EEG, flags, page)
% Carries one dataset to the command through a temporary .set, and takes back only what the command changed.

if ischar(EEG.data) && exist('eeg_checkset', 'file'), EEG = eeg_checkset(EEG, 'loaddata'); end
if ischar(EEG.data) || isempty(EEG.data)
    error('pfica:usage', 'EEG.data holds no samples. Load a dataset first, as with pop_loadset.');
end
folder = tempname();
mkdir(folder);
tidy = onCleanup(@() remove_folder(folder));
in = @(name) fullfile(folder, name);

% The other fields may hold what only MATLAB can save, and the command reads none of them.
carried = {'srate', 'nbchan', 'pnts', 'trials', 'xmin', 'xmax', 'times', 'chanlocs', 'chaninfo', 'ref', 'event', ...
    'epoch', 'reject'};
sent = overlay(struct('data', 'EEG.fdt'), EEG, carried);
% The samples outrank stale counts, but trials may lie end to end in two dimensions.
[sent.nbchan, pnts, trials] = size(EEG.data);
if ~(all(isfield(sent, {'pnts', 'trials'})) && isequal(sent.pnts * sent.trials, pnts * trials))
    [sent.pnts, sent.trials] = deal(pnts, trials);
end
save(in('EEG.set'), '-v7', '-struct', 'sent');
write_file(in('EEG.fdt'), EEG.data(:, :, :), 'float32');

run_command([{'clean', in('EEG.set'), '--output', in('clean.set'), '--report', in('clean.json')} flags], folder);
report = jsondecode(read_text(in('clean.json')));
% Octave's copyfile would let a shell expand the name.
if ~isempty(page), write_file(page, unicode2native(read_text(in('clean.html')), 'UTF-8'), 'uint8'); end

% Compared as loaded, since saving alone changes some types.
sent = load(in('EEG.set'), '-mat');
back = load(in('clean.set'), '-mat');
if isfield(back, 'EEG'), back = back.EEG; end
is_changed = @(name) isfield(back, name) && ~(isfield(sent, name) && isequaln(sent.(name), back.(name)));
EEG = overlay(EEG, back, carried(cellfun(is_changed, carried)));

samples = back.data;
if ischar(samples)
    file = fopen(in(back.data), 'r', 'ieee-le');
    samples = reshape(fread(file, Inf, '*float32'), back.nbchan, back.pnts, []);
    fclose(file);
end
is_cut = ~isempty(report.settings.epochs);
if ~is_cut, samples = reshape(samples, size(EEG.data)); end
if ~isequaln(samples, single(EEG.data(:, :, :)))
    if isa(EEG.data, 'double') && ~is_cut
        % What is not EEG keeps its precision.
        rows = cellfun(@(channel) strcmp(channel.role, 'eeg'), as_cell(report.channels));
        EEG.data(rows, :, :) = samples(rows, :, :);
    else
        EEG.data = samples;
    end
    EEG = clear_ica(EEG);
end

% The command keeps its filters' edges in etc.pfica too.
if ~isfield(EEG, 'etc') || isempty(EEG.etc), EEG.etc = struct(); end
if ~isfield(EEG.etc, 'pfica'), EEG.etc.pfica = struct(); end
if isfield(back, 'etc') && isfield(back.etc, 'pfica')
    report = overlay(report, back.etc.pfica, fieldnames(back.etc.pfica));
end
EEG.etc.pfica = overlay(EEG.etc.pfica, report, fieldnames(report));
end

function target = overlay(target, source, names)
for k = find(isfield(source, names(:)'))
    target.(names{k}) = source.(names{k});
end
end

function write_file(path, values, type)
file = fopen(path, 'w', 'ieee-le');
is_whole = file >= 0 && fwrite(file, values, type) == numel(values);
if file < 0 || fclose(file) ~= 0 || ~is_whole
    error('pfica:failed', '%s could not be written. Check that you may write there, and that there is room.', path);
end
end

function list = as_cell(list)
% jsondecode gives a cell only where the objects' fields differ.
if isstruct(list), list = num2cell(list); end
end

function remove_folder(folder)
if exist('OCTAVE_VERSION', 'builtin'), confirm_recursive_rmdir(false, 'local'); end
rmdir(folder, 's');
end
