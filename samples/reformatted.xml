<server>
    <listen timeout='30' host='0.0.0.0'
            port='8433' />
    <log keep='14' level='warn'></log>
</server>
