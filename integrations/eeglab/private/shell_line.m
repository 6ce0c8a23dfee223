function line = shell_line(words, log_file, is_windows)
% The line for system() that runs the words as they are, with all output going to a file.

if is_windows, quote = @for_cmd; else, quote = @for_sh; end
line = [strjoin(cellfun(quote, words, 'UniformOutput', false), ' ') ' >' quote(log_file) ' 2>&1'];
if is_windows
    % cmd.exe takes the outer quotes off a line that begins with one.
    line = ['@' line];
else
    % MATLAB would give the line to the user's own shell, which may be tcsh.
    line = ['/bin/sh -c ' for_sh(line)];
end
end

function word = for_sh(word)
word = ['''' strrep(word, '''', '''\''''') ''''];
end

function word = for_cmd(word)
if any(word < 32), error('pfica:usage', 'cmd.exe cannot pass on the line break in "%s". Take it out.', word); end
% Backslashes are doubled before a quote, and so is a quote. An empty substring after % keeps %NAME% from expanding.
word = regexprep([word '"'], '(\\+)"', '$1$1"');
word = ['"' strrep(strrep(word(1:end - 1), '"', '""'), '%', '%%cd:~,%') '"'];
end
