require('./use.cjs').use('require', require);
