function run_command(words, folder)
% Runs pfica, and passes on what it says as output, warnings and an error. Its log goes to the folder.

command = getenv('PFICA');
if isempty(command), command = 'pfica'; end
log_file = fullfile(folder, 'log.txt');
status = system(shell_line([{command} words {'--log-format=json'}], log_file, ispc()));

errors = {};
others = {};
for line = regexp(read_text(log_file), '[^\r\n]+', 'match')
    if ~strncmp(line{1}, '{"level":', 9)
        others(end + 1) = line;
        continue;
    end
    entry = jsondecode(line{1});
    % The temporary files mean nothing to the user.
    message = regexprep(strrep(entry.msg, [folder filesep], ''), '^EEG\.set( \S+ clean\.set)?: ', '');
    if entry.level >= 50
        errors{end + 1} = message;
    elseif entry.level < 40
        fprintf('pfica: %s\n', message);
    elseif ~strcmp(entry.code, 'time-zero-lost')
        % That one is about a file of averages, which is not returned.
        warning(['pfica:' strrep(entry.code, '-', '_')], '%s', message);
    end
end

if status == 0, return; end
if ~isempty(errors), error('pfica:failed', '%s', strjoin(errors, char(10))); end
% cmd.exe gives 1 or 9009 for a command that it does not find.
if any(status == [1 126 127 9009])
    error('pfica:missing', ['The command %s could not be started: %s\nInstall Node 20 or later, and then run: ' ...
        'npm install --global ./pfica-1.2.0.tgz\nIf it is installed, name it with setenv(''PFICA'', ...), and put node on the PATH.'], ...
        command, strjoin(others, ' '));
end
error('pfica:failed', 'pfica was stopped with code %d. %s', status, strjoin(others, char(10)));
end
