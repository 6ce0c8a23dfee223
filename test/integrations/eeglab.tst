% Octave's tests of the plug-in, without EEGLAB. scripts/check-integrations.sh runs them in an empty folder.

%!function pfica(words)
%!  assert(system(['"$PFICA" ' words ' --force --quiet']), 0);
%!endfunction

%!function EEG = by_command(EEG, flags)
%!  save('-v6', 'in.set', '-struct', 'EEG');
%!  pfica(['clean in.set -o out.set ' flags]);
%!  EEG = load('out.set');
%!endfunction

%!function EEG = with_ica(EEG)
%!  [EEG.icaweights, EEG.icasphere, EEG.icawinv] = deal(eye(EEG.nbchan));
%!  [EEG.icachansind, EEG.icaact] = deal(1:EEG.nbchan, EEG.data);
%!  EEG.reject = struct('gcompreject', ones(1, EEG.nbchan), 'icarejmanual', 0);
%!  EEG.dipfit = struct('model', struct('rv', 0.1), 'coordformat', 'MNI');
%!  EEG.etc = struct('ic_classification', 1, 'mine', 2);
%!endfunction

%!function result = in_private(name, varargin)
%!  here = cd(fullfile(fileparts(which('pop_pfica')), 'private'));
%!  back = onCleanup(@() cd(here));
%!  result = feval(name, varargin{:});
%!endfunction

%!shared whole, trials, cut
%! cut = '--epochs standard,target --tmin -0.25 --tmax 1';
%! pfica('simulate --seconds 20 --channels 8 --rate 128 -o whole.set');
%! whole = load('whole.set');
%! whole.chanlocs(8).type = 'ECG';
%! trials = by_command(whole, [cut ' --keep all']);

%!test % The command's own samples, events and reference, whole and in trials.
%! for EEG = {whole, trials}
%!   cleaned = pop_pfica(EEG{1}, 'highpass', 0.5, 'annotate', true, 'reference', 'average');
%!   expected = by_command(EEG{1}, '--highpass 0.5 --annotate --reference average');
%!   assert(numel(cleaned.event) > numel(EEG{1}.event));
%!   for name = {'data', 'event', 'epoch', 'ref', 'chanlocs'}
%!     assert(isequaln(cleaned.(name{1}), expected.(name{1})), name{1});
%!   end
%!   assert(cleaned.etc.pfica.totals, jsondecode(fileread('out.json')).totals);
%!   assert(cleaned.etc.pfica.highpassHz, 0.5);
%! end

%!test % Trials that the command cuts.
%! cleaned = pop_pfica(whole, 'epochs', {'standard', 'target'}, 'tmin', -0.25, 'tmax', 1);
%! expected = by_command(whole, cut);
%! for name = {'data', 'trials', 'pnts', 'xmin', 'xmax', 'event', 'epoch'}
%!   assert(isequaln(cleaned.(name{1}), expected.(name{1})), name{1});
%! end

%!test % Several datasets, one with a stale count, and one with its trials end to end.
%! cleaned = pop_pfica([setfield(trials, 'nbchan', 7), setfield(trials, 'data', trials.data(:, :))]);
%! expected = by_command(trials, '');
%! assert({cleaned.data}, {expected.data, expected.data(:, :)});

%!test % Every other field stays, also those that no MAT file holds, and so do the digits of what is not EEG.
%! EEG = setfield(whole, 'data', double(whole.data) + 1e-9);
%! [EEG.setname, EEG.mine, EEG.etc.handle, EEG.event(1).valid] = deal('Müller', containers.Map(), @sin, true);
%! cleaned = pop_pfica(EEG, 'protect', 'all');
%! assert(fieldnames(cleaned), fieldnames(EEG));
%! assert(any(cleaned.data(1, :) ~= EEG.data(1, :)));
%! assert(cleaned.data(8, :), EEG.data(8, :));
%! assert(cleaned.saved, 'no');
%! cleaned.etc = rmfield(cleaned.etc, 'pfica');
%! assert(isequaln(rmfield(cleaned, {'data', 'history', 'saved'}), rmfield(EEG, {'data', 'history', 'saved'})));

%!test % Names pass through the shell as they are, and the history's line gives the same again.
%! EEG = setfield(whole, 'history', 'before');
%! name = 'ö''s "a,b" $HOME `x` %d;&\n';
%! EEG.chanlocs(2).labels = name;
%! [cleaned, com] = pop_pfica(EEG, 'exclude', {name, 3}, 'steady', false, 'repair', 'off', 'html', 'it''s $a.html');
%! assert(cleaned.etc.pfica.settings.exclude, {name; '3'});
%! assert(cleaned.etc.pfica.settings.steady, 'off');
%! assert(strncmpi(fileread('it''s $a.html'), '<!doctype html>', 15));
%! assert(cleaned.history, ['before' char(10) com]);
%! eval(com);
%! assert(EEG.data, cleaned.data);

%!test % An ICA goes with a warning if the samples change, and only then.
%! EEG = with_ica(whole);
%! assert(pop_pfica(EEG, 'keep', 'all').icaweights, EEG.icaweights);
%! cleaned = pop_pfica(EEG, 'protect', 'all');
%! assert(nthargout(2, @lastwarn), 'pfica:ica_cleared');
%! assert([cleaned.icaweights cleaned.icasphere cleaned.icawinv cleaned.icaact cleaned.icachansind], []);
%! assert(cleaned.reject, struct('gcompreject', [], 'icarejmanual', 0));
%! assert(cleaned.dipfit, struct('model', [], 'coordformat', 'MNI'));
%! assert(fieldnames(cleaned.etc), {'mine'; 'pfica'});

%!test % A failure leaves no file either.
%! fail('pop_pfica(whole, ''highpass'', 100)', '^--highpass 100 is not below half the rate');
%! assert(readdir(getenv('TMPDIR')), {'.'; '..'});

%!test % A missing command gets the line that installs this release.
%! command = getenv('PFICA');
%! release = strtrim(nthargout(2, @system, '"$PFICA" --version'));
%! assert(any(strfind(fileread(which('eegplugin_pfica')), ['''pfica' release ''''])));
%! back = onCleanup(@() setenv('PFICA', command));
%! setenv('PFICA', 'no-such-pfica');
%! fail('pop_pfica(whole, ''repair'', true)', ['no-such-pfica could not be started.*npm install.*' release]);

%!warning id=pfica:bad_channels pop_pfica(setfield(whole, 'data', whole.data .* ((1:8)' ~= 3)), 'protect', 'all');
%!error <Did you mean --highpass> pop_pfica(whole, 'hihgpass', 1);
%!error <pairs of a name and a value> pop_pfica(whole, 'repair');
%!error <'output' is about files> pop_pfica(whole, 'output', 'a.set');
%!error <folder that exists> pop_pfica(whole, 'html', 'no/page.html');
%!error <Several datasets> pop_pfica([whole whole], 'html', 'page.html');
%!error <cannot be this struct> pop_pfica(whole, 'bad', whole);
%!error <no EEGLAB dataset> pop_pfica('whole.set', 'repair', true);
%!error <holds no samples> pop_pfica(setfield(whole, 'data', 'in set file'), 'repair', true);

%!test % Numbers that equal true or false stay numbers.
%! options = {'highpass', 1, 'tmin', 0, 'repair', 1, 'annotate', 0, 'quiet', false, 'grid', [0.1 1e6], 'bad', []};
%! flags = {'--highpass=1', '--tmin=0', '--repair', '--no-annotate', '--grid=0.1,1000000'};
%! assert(in_private('flags_of', options), flags);

%!test % For cmd.exe.
%! line = in_private('shell_line', {'C:\A B\pfica.cmd', 'a&b', '%PATH%', 'x\"y', 'C:\dir\'}, 'log', true);
%! assert(line, '@"C:\A B\pfica.cmd" "a&b" "%%cd:~,%PATH%%cd:~,%" "x\\""y" "C:\dir\\" >"log" 2>&1');
%! fail('in_private(''shell_line'', {[''a'' char(10)]}, ''log'', true)', 'line break');
